# The kernels come first because they take the longest to compile.
file(GLOB kernel_sources CONFIGURE_DEPENDS kernels/*.cc)
file(GLOB_RECURSE plain_sources CONFIGURE_DEPENDS plan/*.cc signal/*.cc)

add_library(qft ${kernel_sources} ${plain_sources})
add_library(qft::qft ALIAS qft)
qft_strict(qft)
target_include_directories(qft
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
  PRIVATE .)
target_include_directories(qft SYSTEM PRIVATE ${QFT_HIGHWAY_INCLUDE_DIR})
set(target_bits "")
foreach(isa IN LISTS QFT_ISAS)
  if(NOT isa MATCHES "^(scalar|sse4|avx2|avx512|neon)$")
    message(FATAL_ERROR "QFT_ISAS has '${isa}'; use any of scalar, sse4, avx2, avx512 and neon")
  elseif(NOT isa STREQUAL scalar)
    string(TOUPPER "QFT_${isa}|" bit)
    string(APPEND target_bits ${bit})
  endif()
endforeach()
target_compile_definitions(qft PRIVATE QFT_VERSION_TEXT="${PROJECT_VERSION}" "QFT_TARGETS=(${target_bits}0)")
# A project that enables only C cannot be asked for a C++ standard.
target_compile_features(qft INTERFACE $<$<BOOL:$<CXX_COMPILER_ID>>:cxx_std_20>)
set_target_properties(qft PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
  DEFINE_SYMBOL "" POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)

# Results must not depend on a parent project's flags: fused multiply-adds are written out.
target_compile_options(qft PRIVATE -fno-fast-math -ffp-contract=off)

# Unoptimised, a codelet keeps every temporary and overruns the promised stack, so the kernels are
# optimised in a debug build too. -O3 only makes them larger. Tiles are read as scalars and as vectors.
set(QFT_KERNEL_FLAGS -O2 CACHE STRING "Further compiler flags of the kernels")
mark_as_advanced(QFT_KERNEL_FLAGS)
set_source_files_properties(${kernel_sources} PROPERTIES COMPILE_OPTIONS "${QFT_KERNEL_FLAGS};-fno-strict-aliasing" SKIP_UNITY_BUILD_INCLUSION ON)

if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  # Bind at load time, so that a first call on a real-time thread does not enter the dynamic linker.
  target_compile_options(qft PRIVATE -fno-plt)
endif()

if(BUILD_SHARED_LIBS)
  set_property(SOURCE ${plain_sources} APPEND PROPERTY COMPILE_DEFINITIONS QFT_BUILDING_SHARED)
  if(CMAKE_SYSTEM_NAME STREQUAL Linux)
    target_link_options(qft PRIVATE LINKER:-z,now LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/qft.map)
  endif()
endif()

# The libraries that a user of the static library links as well. Naming the C++ runtime lets a
# project that enables only C link it.
set(QFT_PRIVATE_LIBRARIES ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(FILTER QFT_PRIVATE_LIBRARIES INCLUDE REGEX "^(stdc\\+\\+|c\\+\\+|m)$")
list(REMOVE_DUPLICATES QFT_PRIVATE_LIBRARIES)
foreach(library IN LISTS QFT_PRIVATE_LIBRARIES)
  target_link_libraries(qft PRIVATE $<$<LINK_LANGUAGE:C>:${library}>)
endforeach()

if(QFT_OPENMP)
  find_package(OpenMP QUIET COMPONENTS CXX)
endif()
if(QFT_OPENMP AND OpenMP_CXX_FOUND)
  separate_arguments(openmp_flags NATIVE_COMMAND "${OpenMP_CXX_FLAGS}")
  set_source_files_properties(plan/workers.cc PROPERTIES COMPILE_OPTIONS "${openmp_flags}" INCLUDE_DIRECTORIES "${OpenMP_CXX_INCLUDE_DIRS}")
  # GCC's runtime goes by name, as its directory changes with the compiler's version.
  set(openmp_libraries ${OpenMP_CXX_LIBRARIES})
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    set(openmp_libraries ${OpenMP_CXX_LIB_NAMES})
  endif()
  target_link_libraries(qft PRIVATE ${openmp_libraries} ${CMAKE_DL_LIBS})
  list(APPEND QFT_PRIVATE_LIBRARIES ${openmp_libraries} ${CMAKE_DL_LIBS})
else()
  message(STATUS "qft: building without OpenMP")
endif()
set(QFT_PRIVATE_LIBRARIES ${QFT_PRIVATE_LIBRARIES} PARENT_SCOPE)

# For the tests and the papers' program, which run the library's templates over other value types.
add_library(qft_internal_headers INTERFACE)
target_include_directories(qft_internal_headers INTERFACE . ${PROJECT_SOURCE_DIR}/bench)
target_include_directories(qft_internal_headers SYSTEM INTERFACE ${QFT_HIGHWAY_INCLUDE_DIR})
target_compile_definitions(qft_internal_headers INTERFACE "QFT_TARGETS=(0)")
target_compile_options(qft_internal_headers INTERFACE -ffp-contract=off)

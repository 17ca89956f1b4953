# The drop-in for FFTW: a shared library, an archive, and on Linux a folder in which both go by FFTW's own names.

file(GLOB sources CONFIGURE_DEPENDS *.cc)
# These two include the same files with different definitions, and so cannot share a unit.
set_source_files_properties(api_double.cc api_float.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
add_library(qft_fftw3_objects OBJECT ${sources})
add_library(qft_fftw3 SHARED $<TARGET_OBJECTS:qft_fftw3_objects>)
# The archive holds the library too, so that one file serves.
add_library(qft_fftw3_static STATIC $<TARGET_OBJECTS:qft_fftw3_objects> $<TARGET_OBJECTS:qft_kernels> $<TARGET_OBJECTS:qft>)
if(NOT BUILD_SHARED_LIBS)
  target_sources(qft_fftw3_static PRIVATE $<TARGET_OBJECTS:qft_objects>)
endif()
add_library(qft::fftw3 ALIAS qft_fftw3)
add_library(qft::fftw3_static ALIAS qft_fftw3_static)

foreach(target qft_fftw3_objects qft_fftw3 qft_fftw3_static)
  qft_strict(${target})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME qft-fftw3 UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0 POSITION_INDEPENDENT_CODE ON
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  target_include_directories(${target}
    INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include/qft/fftw> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/qft/fftw>
    PRIVATE .. ${PROJECT_SOURCE_DIR}/include)
endforeach()

qft_export_only(qft_fftw3 "fftw_*" "fftwf_*" "dfftw_*" "sfftw_*")
set_target_properties(qft_fftw3 PROPERTIES EXPORT_NAME fftw3 VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
  INSTALL_RPATH "$<IF:$<PLATFORM_ID:Darwin>,@loader_path,$ORIGIN;$ORIGIN/..>")
target_link_libraries(qft_fftw3 PRIVATE qft::qft ${CMAKE_DL_LIBS})
# The drop-in's calls to its own names must not reach a real FFTW that was loaded first.
target_link_options(qft_fftw3 PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:-Bsymbolic-functions>)

set_target_properties(qft_fftw3_static PROPERTIES EXPORT_NAME fftw3_static LINKER_LANGUAGE CXX)
target_link_libraries(qft_fftw3_static PRIVATE ${QFT_PRIVATE_LIBRARIES} ${CMAKE_DL_LIBS})

# Whoever builds the library by name can then install everything.
add_dependencies(qft_fftw3 qft_fftw3_static)

if(NOT CMAKE_SYSTEM_NAME STREQUAL Linux)
  return()
endif()

# The folder of FFTW's own names lies beside the library, here and where it is installed. Its
# archives are linker scripts, which add what a C or Fortran program would lack.
set(folder ${PROJECT_BINARY_DIR}/qft-fftw3)
set(library libqft-fftw3.so.${PROJECT_VERSION_MAJOR})
list(TRANSFORM QFT_PRIVATE_LIBRARIES PREPEND -l REGEX "^[^/]*$" OUTPUT_VARIABLE link_flags)
list(FILTER link_flags EXCLUDE REGEX "^-l(m|dl|pthread)$") # these must be linked as the C library is
list(JOIN link_flags " " link_flags)
file(COPY ${PROJECT_SOURCE_DIR}/include/qft/fftw/fftw3.h DESTINATION ${folder})
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/include/qft/fftw/fftw3.h)
file(CREATE_LINK ../${library} ${folder}/${library} SYMBOLIC)
add_library(qft_no_mpi MODULE no_mpi.c)
set_target_properties(qft_no_mpi PROPERTIES OUTPUT_NAME qft-no-mpi LIBRARY_OUTPUT_DIRECTORY ${folder})
add_dependencies(qft_fftw3 qft_no_mpi)
foreach(name fftw3 fftw3f)
  file(CREATE_LINK libqft-no-mpi.so ${folder}/lib${name}_mpi.so.3 SYMBOLIC)
  configure_file(${PROJECT_SOURCE_DIR}/cmake/fftw3.pc.in ${folder}/pkgconfig/${name}.pc @ONLY)
  foreach(stem lib${name} lib${name}_threads lib${name}_omp)
    file(CREATE_LINK ${library} ${folder}/${stem}.so SYMBOLIC)
    file(CREATE_LINK ${library} ${folder}/${stem}.so.3 SYMBOLIC)
    file(CONFIGURE OUTPUT ${folder}/${stem}.a CONTENT "INPUT(../libqft-fftw3.a ${link_flags})\n")
  endforeach()
endforeach()

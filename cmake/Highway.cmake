# Sets QFT_HIGHWAY_INCLUDE_DIR: the system's Highway, or else a pinned release. Only its headers are
# used, so nothing of it is built, linked or installed.

find_path(QFT_HIGHWAY_INCLUDE_DIR hwy/highway.h DOC "The directory that holds hwy/highway.h")

if(QFT_HIGHWAY_INCLUDE_DIR)
  file(STRINGS "${QFT_HIGHWAY_INCLUDE_DIR}/hwy/highway.h" _qft_lines REGEX "#define HWY_(MAJOR|MINOR|PATCH) ")
  string(REGEX MATCHALL "[0-9]+" _qft_version "${_qft_lines}")
  list(JOIN _qft_version "." _qft_version)
  # Later releases state their version in another header.
  if(_qft_version AND _qft_version VERSION_LESS 1.0.3)
    message(STATUS "qft: Highway ${_qft_version} is older than 1.0.3")
    set(QFT_HIGHWAY_INCLUDE_DIR "")
  endif()
endif()

if(NOT QFT_HIGHWAY_INCLUDE_DIR)
  set(QFT_HIGHWAY_REPOSITORY https://github.com/google/highway.git CACHE STRING "Where Highway is fetched from")
  message(STATUS "qft: fetching Highway 1.4.0")
  include(FetchContent)
  FetchContent_Declare(qft_highway
    GIT_REPOSITORY "${QFT_HIGHWAY_REPOSITORY}"
    GIT_TAG 2607d3b5b0113992fe84d3848859eae13b3b52c1 # 1.4.0
    SOURCE_SUBDIR headers-only) # no such directory, so its own build is not added
  FetchContent_MakeAvailable(qft_highway)
  set(QFT_HIGHWAY_INCLUDE_DIR "${qft_highway_SOURCE_DIR}")
endif()

# The compiler is shown a copy of the hwy folder alone. The headers beside it, as in /usr/include, would come before the C library
# of a compiler that brings its own, such as conda's or a cross compiler. configure_file makes each original a dependency
# of the build, so that the copy follows an upgrade of Highway.
file(GLOB_RECURSE _qft_headers RELATIVE "${QFT_HIGHWAY_INCLUDE_DIR}" "${QFT_HIGHWAY_INCLUDE_DIR}/hwy/*.h")
foreach(_qft_header IN LISTS _qft_headers)
  configure_file("${QFT_HIGHWAY_INCLUDE_DIR}/${_qft_header}" "${PROJECT_BINARY_DIR}/highway/${_qft_header}" COPYONLY NO_SOURCE_PERMISSIONS)
endforeach()
set(QFT_HIGHWAY_INCLUDE_DIR "${PROJECT_BINARY_DIR}/highway")

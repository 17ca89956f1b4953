# The examples and tests in a RELEASE's source, against an installed qft. With HEADERS, they are compiled against those in
# place of the installed ones, and so are the binaries that a user built then. With VENDORED, this is a parent project of qft.
cmake_minimum_required(VERSION 3.22)
project(released_programs C CXX)

if(VENDORED)
  set(QFT_BUILD_FFTW ON)
  add_subdirectory(${VENDORED} qft)
  add_library(plugin MODULE ${VENDORED}/tests/hosts/plugin.c)
  target_link_libraries(plugin PRIVATE qft::embedded qft::qft qft::fftw3)
  qft_export_only(plugin run)
  return()
endif()

enable_testing()
find_package(qft 1.0 REQUIRED)
find_package(GTest REQUIRED)
if(HEADERS)
  include_directories(BEFORE ${HEADERS} ${HEADERS}/qft/fftw)
endif()
add_compile_options(-fmacro-prefix-map=${RELEASE}/=)

function(add_program name)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE qft::qft qft::fftw3)
  add_test(NAME ${name} COMMAND ${name})
endfunction()

file(GLOB examples ${RELEASE}/examples/*.c ${RELEASE}/examples/*.cc ${RELEASE}/examples/fftw/*.c)
foreach(example IN LISTS examples)
  get_filename_component(name ${example} NAME_WE)
  add_program(${name} ${example})
endforeach()

# Those of these that the release has: one or more for each part of the interface.
set(patterns api/cpp_test.cc api/errors_test.cc arrays/nd_test.cc features/clips_test.cc features/refusals_test.cc
  fftw/manual_test.cc signal/convolver_test.cc signal/spectrum_test.cc signal/stream_test.cc)
list(TRANSFORM patterns PREPEND ${RELEASE}/tests/)
file(GLOB tests ${patterns})
file(GLOB support ${RELEASE}/tests/support/*.cc)
list(FILTER support EXCLUDE REGEX "_test.cc$")
add_program(tests ${tests} ${support})
set_source_files_properties(${tests} PROPERTIES UNITY_GROUP tests)
set_target_properties(tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
# This one requires the library's version to be that of its headers.
set_tests_properties(tests PROPERTIES ENVIRONMENT GTEST_FILTER=-Create.TheCMacrosAndTheCppDefaultsAgree)
target_include_directories(tests PRIVATE ${RELEASE}/tests)
target_compile_definitions(tests PRIVATE QFT_TEST_SLOW_BUILD QFT_TEST_SPEECH="/usr/share/pocketsphinx/test/data/goforward.raw")
target_link_libraries(tests PRIVATE GTest::gmock_main)

# The programs in the RELEASE's source, against an installed qft; or a parent project of a VENDORED one.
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

function(add_program name)
  list(TRANSFORM ARGN PREPEND ${RELEASE}/)
  add_executable(${name} ${ARGN})
  target_link_libraries(${name} PRIVATE qft::qft qft::fftw3)
  add_test(NAME ${name} COMMAND ${name})
endfunction()

add_program(batch examples/batch.c)
add_program(engine examples/engine.cc)
add_program(first_spectrum examples/first_spectrum.cc)
add_program(relinked examples/fftw/relinked.c)
add_program(tests tests/api/cpp_test.cc tests/api/errors_test.cc tests/fftw/manual_test.cc tests/signal/spectrum_test.cc
  tests/signal/stream_test.cc tests/support/harness.cc tests/support/oracle.cc)
# This one requires the library's version to be that of its headers.
set_tests_properties(tests PROPERTIES ENVIRONMENT GTEST_FILTER=-Create.TheCMacrosAndTheCppDefaultsAgree)
set_target_properties(tests PROPERTIES UNITY_BUILD ON)
target_include_directories(tests PRIVATE ${RELEASE}/tests)
target_compile_definitions(tests PRIVATE QFT_TEST_SLOW_BUILD QFT_TEST_SPEECH="/usr/share/pocketsphinx/test/data/goforward.raw")
target_link_libraries(tests PRIVATE GTest::gmock_main)

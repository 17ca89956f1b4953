qft_add_test(qft_fftw_tests arrays_test.cc manual_test.cc limits_test.cc wisdom_test.cc)
set_target_properties(qft_fftw_tests PROPERTIES UNITY_BUILD ON)
target_link_libraries(qft_fftw_tests PRIVATE qft::fftw3)

# These tests replace some of the C library's functions, and so have a program of their own.
if(plain_build AND CMAKE_SYSTEM_NAME STREQUAL Linux)
  qft_add_test(qft_wisdom_files_tests wisdom_files_test.cc failing_calls.cc)
  target_link_libraries(qft_wisdom_files_tests PRIVATE qft::fftw3 ${CMAKE_DL_LIBS})
endif()

find_path(QFT_fftw_INCLUDE_DIR fftw3.h)
set(real_fftw "")
foreach(library fftw3f_threads fftw3_threads fftw3f fftw3)
  find_library(QFT_${library}_LIBRARY ${library})
  list(APPEND real_fftw ${QFT_${library}_LIBRARY})
endforeach()
if(NOT plain_build OR NOT QFT_fftw_INCLUDE_DIR OR real_fftw MATCHES NOTFOUND OR NOT CMAKE_SYSTEM_NAME STREQUAL Linux)
  return()
endif()

# FFTW itself must pass the same tests, which shows that they read its manual rightly. That binary, built with
# FFTW's header, must then pass on the drop-in, which shows that the ABI is the same.
add_executable(qft_real_fftw_tests arrays_test.cc manual_test.cc)
set_target_properties(qft_real_fftw_tests PROPERTIES UNITY_BUILD ON)
target_include_directories(qft_real_fftw_tests SYSTEM PRIVATE ${QFT_fftw_INCLUDE_DIR})
target_link_libraries(qft_real_fftw_tests PRIVATE qft_test_support ${real_fftw})
add_test(NAME Fftw.ItselfPassesTheTests COMMAND qft_real_fftw_tests)
add_test(NAME Fftw.PreloadedDropInPassesThem COMMAND ${CMAKE_COMMAND} -E env LD_PRELOAD=$<TARGET_FILE:qft_fftw3> $<TARGET_FILE:qft_real_fftw_tests>)
add_test(NAME Fftw.EveryPublicSymbolIsExported COMMAND ${CMAKE_COMMAND} -DCC=${CMAKE_C_COMPILER} -DNM=${CMAKE_NM} -DHEADER=${QFT_fftw_INCLUDE_DIR}/fftw3.h
  "-DLIBRARIES=${real_fftw}" -DFILE=$<TARGET_FILE:qft_fftw3> -P ${CMAKE_CURRENT_SOURCE_DIR}/check_symbols.cmake)

add_executable(qft_wisdom_client wisdom_client.c)
target_include_directories(qft_wisdom_client SYSTEM PRIVATE ${QFT_fftw_INCLUDE_DIR})
target_link_libraries(qft_wisdom_client PRIVATE ${QFT_fftw3f_LIBRARY})
add_test(NAME Fftw.AWisdomFileSurvivesTheDropIn COMMAND ${CMAKE_COMMAND} -DCLIENT=$<TARGET_FILE:qft_wisdom_client>
  -DDROP_IN=$<TARGET_FILE:qft_fftw3> -P ${CMAKE_CURRENT_SOURCE_DIR}/check_wisdom.cmake)

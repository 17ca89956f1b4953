# The library beside the programs that define its results.
add_library(qft_test_module MODULE module.cc)
target_link_libraries(qft_test_module PRIVATE qft::qft)

add_test(NAME References.Scipy COMMAND ${QFT_PYTHON} -B -m unittest test_scipy WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(References.Scipy PROPERTIES ENVIRONMENT "QFT_MODULE=$<TARGET_FILE:qft_test_module>")

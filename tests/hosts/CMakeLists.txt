qft_add_test(qft_realtime_tests realtime_test.cc trap.cc)
target_link_libraries(qft_realtime_tests PRIVATE ${CMAKE_DL_LIBS})

function(qft_check_exports name target)
  add_test(NAME Exports.${name} COMMAND ${CMAKE_COMMAND} -DNM=${CMAKE_NM} -DFILE=$<TARGET_FILE:${target}> ${ARGN} -P ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/check_exports.cmake)
endfunction()

foreach(plugin qft_plugin_a qft_plugin_b)
  add_library(${plugin} MODULE plugin.c)
  target_link_libraries(${plugin} PRIVATE qft::qft)
endforeach()
add_executable(qft_plugin_host plugin_host.c)
target_link_libraries(qft_plugin_host PRIVATE ${CMAKE_DL_LIBS})
add_test(NAME Hosts.LoadRunThreadedAndUnload COMMAND qft_plugin_host $<TARGET_FILE:qft_plugin_a> $<TARGET_FILE:qft_plugin_b>)

qft_check_exports(APluginShowsNothingOfQft qft_plugin_a "-DFORBIDDEN=qft|hwy")
if(BUILD_SHARED_LIBS)
  qft_check_exports(OnlyTheCInterface qft "-DALLOWED=^qft_[a-z0-9_]+$")
endif()

# Each example checks its own result, so the tests run them.
file(GLOB sources CONFIGURE_DEPENDS *.c *.cc)
foreach(source IN LISTS sources)
  get_filename_component(name ${source} NAME_WE)
  add_executable(qft_example_${name} ${source})
  set_target_properties(qft_example_${name} PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)
  target_link_libraries(qft_example_${name} PRIVATE qft::qft)
  add_test(NAME Examples.${name} COMMAND qft_example_${name})
endforeach()

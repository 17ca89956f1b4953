# Makes a shared library or a plugin export the symbols that match the patterns and nothing else, drop the code that
# those do not reach, and bind its imports at load time. On Windows, only what is marked dllexport is exported anyway.
function(qft_export_only target)
  if(CMAKE_SYSTEM_NAME STREQUAL Linux)
    set(script ${CMAKE_CURRENT_BINARY_DIR}/${target}.map)
    file(CONFIGURE OUTPUT ${script} CONTENT "{ global: @ARGN@; local: *; };\n" @ONLY)
    target_link_options(${target} PRIVATE LINKER:-z,now LINKER:--gc-sections "LINKER:--version-script=${script}")
  elseif(APPLE)
    set(list ${CMAKE_CURRENT_BINARY_DIR}/${target}.exports)
    list(JOIN ARGN "\n_" names)
    file(CONFIGURE OUTPUT ${list} CONTENT "_@names@\n" @ONLY)
    target_link_options(${target} PRIVATE LINKER:-dead_strip "LINKER:-exported_symbols_list,${list}")
  endif()
endfunction()

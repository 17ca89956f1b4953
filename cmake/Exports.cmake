# Makes a shared library or a plugin export the symbols that match the patterns and nothing else, and
# bind its imports at load time.
function(qft_export_only target)
  if(CMAKE_SYSTEM_NAME STREQUAL Linux)
    set(script ${CMAKE_CURRENT_BINARY_DIR}/${target}.map)
    file(CONFIGURE OUTPUT ${script} CONTENT "{ global: @ARGN@; local: *; };\n" @ONLY)
    target_link_options(${target} PRIVATE LINKER:-z,now "LINKER:--version-script=${script}")
  endif()
endfunction()

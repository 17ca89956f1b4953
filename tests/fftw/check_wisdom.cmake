# Runs CLIENT, a program for FFTW, on one wisdom file: with FFTW, with DROP_IN preloaded, and with FFTW again.
set(file ${CMAKE_CURRENT_BINARY_DIR}/wisdom)
function(run preload length expected)
  execute_process(COMMAND ${CMAKE_COMMAND} -E env LD_PRELOAD=${preload} ${CLIENT} ${file} ${length}
    OUTPUT_VARIABLE said COMMAND_ERROR_IS_FATAL ANY)
  if(NOT said STREQUAL expected)
    message(FATAL_ERROR "With '${preload}' at length ${length}, imported and known are ${said}, not ${expected}")
  endif()
endfunction()

file(REMOVE ${file})
run(${DROP_IN} 64 "0 0")
run("" 256 "1 0") # FFTW accepts the empty wisdom
file(STRINGS ${file} before)
run(${DROP_IN} 64 "1 0")
file(STRINGS ${file} after)
list(SORT before)
list(SORT after)
if(NOT before STREQUAL after)
  message(FATAL_ERROR "The file had ${before}, and has ${after}")
endif()
run("" 256 "1 1") # and still finds its plan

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
run(${DROP_IN} 64 "1 1")
run("" 256 "1 0") # FFTW accepts the drop-in's file
file(STRINGS ${file} lost)
run(${DROP_IN} 256 "1 1") # and the drop-in answers for FFTW's wisdom
file(STRINGS ${file} after)
list(REMOVE_ITEM lost ${after})
if(lost)
  message(FATAL_ERROR "The file has lost ${lost}")
endif()
run("" 256 "1 1") # and FFTW still finds its plan

# For CMAKE_PROJECT_INCLUDE. It gives debug information, which abidiff needs, to the two shared libraries' own objects. All else
# keeps the flags of a release build, and so comes from the compiler's cache.
foreach(target qft qft_fftw3_objects)
  cmake_language(EVAL CODE "cmake_language(DEFER CALL target_compile_options ${target} PRIVATE -g -O0)")
endforeach()

# Defines qft_juce, JUCE's dsp module from the system's sources, for the tests and the benchmarks.

find_path(QFT_JUCE_MODULES juce_dsp/juce_dsp.h PATH_SUFFIXES ../share/juce/modules DOC "The directory of JUCE's modules")
if(NOT QFT_JUCE_MODULES OR TARGET qft_juce OR CMAKE_CROSSCOMPILING)
  return()
endif()

set(sources "")
foreach(module core audio_basics audio_formats dsp)
  list(APPEND sources ${QFT_JUCE_MODULES}/juce_${module}/juce_${module}.cpp)
endforeach()
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED) # Debian has taken out JUCE's own copy
add_library(qft_juce STATIC EXCLUDE_FROM_ALL ${sources})
set_target_properties(qft_juce PROPERTIES UNITY_BUILD OFF EXPORT_COMPILE_COMMANDS OFF)
target_include_directories(qft_juce SYSTEM PUBLIC ${QFT_JUCE_MODULES})
target_compile_features(qft_juce PUBLIC cxx_std_20)
target_compile_definitions(qft_juce PUBLIC JUCE_GLOBAL_MODULE_SETTINGS_INCLUDED NDEBUG JUCE_USE_CURL=0 JUCE_USE_FLAC=0
  JUCE_USE_OGGVORBIS=0 JUCE_STANDALONE_APPLICATION=1)
if(QFT_BUILD_BENCHMARKS)
  target_compile_definitions(qft_juce PUBLIC JUCE_DSP_USE_SHARED_FFTW=1) # its own FFT is far slower
else()
  target_compile_options(qft_juce PRIVATE -O0)
endif()
target_link_libraries(qft_juce PUBLIC Threads::Threads ZLIB::ZLIB ${CMAKE_DL_LIBS})
# Only the transforms and the vector operations need speed.
set_source_files_properties(${QFT_JUCE_MODULES}/juce_core/juce_core.cpp ${QFT_JUCE_MODULES}/juce_audio_formats/juce_audio_formats.cpp
  PROPERTIES COMPILE_OPTIONS -O0)

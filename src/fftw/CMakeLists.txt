add_library(qft_fftw3 SHARED api_double.cc api_float.cc plan.cc wisdom.cc)
add_library(qft::fftw3 ALIAS qft_fftw3)
qft_strict(qft_fftw3)
qft_export_only(qft_fftw3 "fftw_*" "fftwf_*")
set_target_properties(qft_fftw3 PROPERTIES
  OUTPUT_NAME qft-fftw3 EXPORT_NAME fftw3 LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} UNITY_BUILD OFF
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR} INSTALL_RPATH "$<IF:$<PLATFORM_ID:Darwin>,@loader_path,$ORIGIN>")
target_include_directories(qft_fftw3
  INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include/qft/fftw> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/qft/fftw>
  PRIVATE ..)
target_link_libraries(qft_fftw3 PRIVATE qft::qft ${CMAKE_DL_LIBS})

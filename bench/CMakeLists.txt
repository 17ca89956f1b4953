find_package(benchmark REQUIRED)

# qft and its rivals as contenders, for both programs.
add_library(qft_contenders OBJECT rival.cc loops.cc ${PROJECT_SOURCE_DIR}/tests/support/oracle.cc)
target_include_directories(qft_contenders PUBLIC . ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(qft_contenders PUBLIC qft::qft ${CMAKE_DL_LIBS})

add_executable(qft_bench main.cc job_suites.cc race.cc)
target_link_libraries(qft_bench PRIVATE qft_contenders benchmark::benchmark)

add_executable(qft_papers papers/main.cc papers/counting.cc papers/fixed_point_study.cc)
target_link_libraries(qft_papers PRIVATE qft_contenders qft_internal_headers)
set_target_properties(qft_bench qft_papers PROPERTIES UNITY_BUILD OFF)

foreach(target qft_contenders qft_bench qft_papers)
  qft_strict(${target})
endforeach()
set_source_files_properties(loops.cc PROPERTIES COMPILE_OPTIONS "-O3;-ffp-contract=fast")
# A RUNPATH, unlike an RPATH, lets LD_LIBRARY_PATH choose another build of a rival.
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  target_link_options(qft_bench PRIVATE LINKER:--enable-new-dtags)
endif()

# Adds rivals/NAME.cc if its header and all its libraries are found. CMAKE_PREFIX_PATH points to more.
function(qft_add_rival name header)
  find_path(QFT_${name}_INCLUDE_DIR ${header})
  set(libraries "")
  foreach(library IN LISTS ARGN)
    find_library(QFT_${library}_LIBRARY ${library})
    list(APPEND libraries ${QFT_${library}_LIBRARY})
  endforeach()
  if(NOT QFT_${name}_INCLUDE_DIR OR libraries MATCHES NOTFOUND)
    message(STATUS "qft: benchmarking without ${name}")
    return()
  endif()
  target_sources(qft_contenders PRIVATE rivals/${name}.cc)
  set_source_files_properties(rivals/${name}.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  target_include_directories(qft_contenders SYSTEM PRIVATE ${QFT_${name}_INCLUDE_DIR})
  target_link_libraries(qft_contenders PUBLIC ${libraries})
endfunction()

qft_add_rival(fftw fftw3.h fftw3f fftw3)
qft_add_rival(kfr kfr/capi.h kfr_capi)
qft_add_rival(pffft pffft/pffft.h pffft)
qft_add_rival(av_tx libavutil/tx.h avutil)

find_library(QFT_fftw3f_omp_LIBRARY fftw3f_omp)
find_library(QFT_fftw3_omp_LIBRARY fftw3_omp)
if(QFT_fftw3f_omp_LIBRARY AND QFT_fftw3_omp_LIBRARY)
  target_compile_definitions(qft_contenders PRIVATE QFT_BENCH_FFTW_THREADS)
  target_link_libraries(qft_contenders PUBLIC ${QFT_fftw3f_omp_LIBRARY} ${QFT_fftw3_omp_LIBRARY})
endif()

find_library(QFT_zita-convolver_LIBRARY zita-convolver)
if(QFT_zita-convolver_LIBRARY)
  target_sources(qft_bench PRIVATE convolver_suite.cc)
  target_link_libraries(qft_bench PRIVATE ${QFT_zita-convolver_LIBRARY})
endif()

if(TARGET qft_fftw3 AND CMAKE_SYSTEM_NAME STREQUAL Linux)
  target_sources(qft_bench PRIVATE drop_in_suite.cc)
  target_compile_definitions(qft_bench PRIVATE QFT_BENCH_DROP_IN="$<TARGET_FILE:qft_fftw3>")
  add_dependencies(qft_bench qft_fftw3)
endif()

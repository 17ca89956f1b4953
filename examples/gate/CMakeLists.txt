# [plugin]
# After FetchContent_MakeAvailable(qft) or add_subdirectory(qft):
add_library(qft_gate MODULE gate.cc)
target_link_libraries(qft_gate PRIVATE qft::embedded)  # static, and without OpenMP
qft_export_only(qft_gate lv2_descriptor)
# [plugin]

set(bundle ${PROJECT_BINARY_DIR}/lv2/qft-gate.lv2)
set_target_properties(qft_gate PROPERTIES PREFIX "" OUTPUT_NAME gate LIBRARY_OUTPUT_DIRECTORY ${bundle}$<0:>)
target_include_directories(qft_gate SYSTEM PRIVATE ${QFT_LV2_INCLUDE_DIR})
qft_strict(qft_gate)
configure_file(manifest.ttl.in ${bundle}/manifest.ttl @ONLY)

include("${CMAKE_CURRENT_LIST_DIR}/qft-targets.cmake")

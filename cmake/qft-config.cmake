include("${CMAKE_CURRENT_LIST_DIR}/qft-targets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/Exports.cmake")

include(${CMAKE_CURRENT_LIST_DIR}/raygemTargets.cmake)

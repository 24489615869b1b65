include(${CMAKE_CURRENT_SOURCE_DIR}/support/faults/link.cmake)

include(${CMAKE_CURRENT_SOURCE_DIR}/support/faults/link.cmake)
target_link_options(${target} PRIVATE LINKER:--wrap=ktm_same_events)

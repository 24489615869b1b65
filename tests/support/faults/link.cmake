# faults.c stands between a run and these functions.
target_sources(${target} PRIVATE ${CMAKE_CURRENT_LIST_DIR}/faults.c)
foreach(name ktm_worker_span ktm_worker_depth ktm_worker_request ktm_worker_next ktm_worker_cancel
        ktm_generator_alloc_for ktm_generator_free write fdatasync rename unlink)
  target_link_options(${target} PRIVATE LINKER:--wrap=${name})
endforeach()

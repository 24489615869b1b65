# faults.c stands between the run and these functions.
foreach(name ktm_worker_span ktm_worker_depth ktm_worker_request ktm_worker_next
        ktm_generator_alloc ktm_generator_free write fdatasync rename unlink)
  target_link_options(${target} PRIVATE LINKER:--wrap=${name})
endforeach()
if(KTM_MPI)
  target_compile_definitions(${target} PRIVATE KTM_MPIEXEC="${MPIEXEC_EXECUTABLE}")
endif()

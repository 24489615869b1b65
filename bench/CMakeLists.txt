# run.py builds this. It measures the peak of the processor that compiles it.
add_executable(bench_amplitudes amplitudes.c ${PROJECT_SOURCE_DIR}/tests/support/flat_phase_space.c)
target_compile_options(bench_amplitudes PRIVATE -march=native)
target_link_libraries(bench_amplitudes PRIVATE ktmerge_static)

# gpu_launches.py builds this. The stand-in for the CUDA runtime comes with the tests.
if(TARGET ktm_stand_in)
  add_executable(bench_gpu_launches gpu_launches.c)
  target_link_libraries(bench_gpu_launches PRIVATE ktm_stand_in ktmerge_static)
endif()

add_subdirectory(studies)

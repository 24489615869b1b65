# run.py builds this. It measures the peak of the processor that compiles it.
add_executable(bench_amplitudes amplitudes.c ${PROJECT_SOURCE_DIR}/tests/support/flat_phase_space.c)
target_compile_options(bench_amplitudes PRIVATE -march=native)
target_link_libraries(bench_amplitudes PRIVATE ktmerge_static)

add_subdirectory(studies)

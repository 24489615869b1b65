# With KTM_MPI the ranks of mpirun share a run. Only the program links MPI, never the library.
option(KTM_MPI "Let the ranks of mpirun share a run" OFF)
if(KTM_MPI)
  find_package(MPI REQUIRED COMPONENTS C)
  set_source_files_properties(host/cli/ranks.c PROPERTIES COMPILE_DEFINITIONS KTM_MPI)
  cmake_language(DEFER CALL target_link_libraries ktm_cli PUBLIC MPI::MPI_C)
endif()

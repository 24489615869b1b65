# The real back end and the real entry points, on the stand-in runtime. These objects come before the
# library in a link, and so take the place of its own CUDA back end.
set(runtime_folder ${CMAKE_CURRENT_LIST_DIR}/runtime)
file(GLOB runtime_sources CONFIGURE_DEPENDS ${runtime_folder}/*.c)
file(GLOB entry_points CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/kernels/cuda/*.cu)
foreach(source IN LISTS entry_points)
  get_filename_component(name ${source} NAME_WE)
  set(as_c ${CMAKE_CURRENT_BINARY_DIR}/stand_in/${name}.c)
  file(CONFIGURE OUTPUT ${as_c} CONTENT
       "#include \"grid.h\"\n#include \"kernels/cuda/${name}.cu\" // NOLINT(bugprone-suspicious-include)\n")
  list(APPEND runtime_sources ${as_c})
endforeach()

add_library(ktm_stand_in OBJECT ${runtime_sources} ${KTM_CUDA_HOST_SOURCES})
target_include_directories(ktm_stand_in PUBLIC ${runtime_folder})
target_compile_definitions(ktm_stand_in PRIVATE KTM_CUDA_CODE="the stand-in")
target_link_libraries(ktm_stand_in PUBLIC ktm_internal)

add_executable(ktmerge_on_stand_in)
target_link_libraries(ktmerge_on_stand_in PRIVATE ktm_cli ktm_stand_in ktmerge_static)

target_sources(${target} PRIVATE ${CMAKE_CURRENT_LIST_DIR}/../test_device.c
               ${CMAKE_CURRENT_LIST_DIR}/../rig.c ${PROJECT_SOURCE_DIR}/tests/process/points.c)
target_link_libraries(${target} PRIVATE ktm_stand_in)
target_compile_definitions(${target} PRIVATE
                           KTM_PROGRAM_ON_STAND_IN="$<TARGET_FILE:ktmerge_on_stand_in>")
add_dependencies(${target} ktmerge_on_stand_in)
target_link_options(${target} PRIVATE LINKER:--wrap=ktm_time_kernels,--wrap=ktm_time_host)

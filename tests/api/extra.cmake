# The command line links against the shared library too, which exports the public API alone.
add_executable(ktmerge_on_shared_library)
target_link_libraries(ktmerge_on_shared_library PRIVATE ktm_cli ktmerge_shared)
add_dependencies(${target} ktmerge_on_shared_library)

target_compile_definitions(${target} PRIVATE
  KTM_SHARED_LIBRARY="$<TARGET_FILE:ktmerge_shared>"
  KTM_STATIC_LIBRARY="$<TARGET_FILE:ktmerge_static>"
  KTM_PROGRAM_ON_SHARED_LIBRARY="$<TARGET_FILE:ktmerge_on_shared_library>")

file(GLOB examples CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/examples/*.c)
foreach(source IN LISTS examples)
  get_filename_component(name ${source} NAME_WE)
  add_executable(c_example_${name} ${source})
  target_link_libraries(c_example_${name} PRIVATE ktm_flags ktmerge_shared m)
  add_dependencies(tests c_example_${name})
  add_test(NAME api/${name} COMMAND c_example_${name})
  set_tests_properties(api/${name} PROPERTIES FIXTURES_REQUIRED built)
endforeach()

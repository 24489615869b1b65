pkg_check_modules(CRITERION IMPORTED_TARGET criterion)
if(NOT CRITERION_FOUND)
  message(STATUS "Criterion not found: the tests are not built")
  return()
endif()

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(ktm_test_support STATIC ${support_sources})
target_link_libraries(ktm_test_support PUBLIC ktmerge_static PkgConfig::CRITERION)
target_compile_definitions(ktm_test_support PUBLIC KTM_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                           KTM_PROGRAM="${PROJECT_BINARY_DIR}/ktmerge")

# A plain build leaves the tests out, so ctest builds them first.
add_custom_target(tests)
add_test(NAME build COMMAND ${CMAKE_COMMAND} --build ${PROJECT_BINARY_DIR} --target tests)
set_tests_properties(build PROPERTIES FIXTURES_SETUP built)

# One program for each folder with test_*.c files. A folder's extra.cmake may add to ${target}.
file(GLOB_RECURSE test_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.c)
list(TRANSFORM test_files REPLACE "/[^/]*$" "" OUTPUT_VARIABLE folders)
list(REMOVE_DUPLICATES folders)
foreach(folder IN LISTS folders)
  string(REPLACE "/" "_" target "test_${folder}")
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.c)
  add_executable(${target} ${sources})
  target_link_libraries(${target} PRIVATE ktm_test_support)
  add_dependencies(${target} ktmerge)
  add_dependencies(tests ${target})
  add_test(NAME ${folder} COMMAND ${target} --jobs 1 --verbose)
  set_tests_properties(${folder} PROPERTIES FIXTURES_REQUIRED built)
  include(${CMAKE_CURRENT_SOURCE_DIR}/${folder}/extra.cmake OPTIONAL)
endforeach()

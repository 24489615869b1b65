# Builds each example against an installed ktmerge:
#     cmake -S examples -B build-examples -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build-examples
cmake_minimum_required(VERSION 3.20)
project(ktmerge_examples C)

find_package(ktmerge REQUIRED)
set(KTMERGE_LIBRARY ktmerge::ktmerge CACHE STRING "ktmerge::ktmerge (shared) or ktmerge::static")

file(GLOB examples *.c)
foreach(source IN LISTS examples)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE ${KTMERGE_LIBRARY} m)
endforeach()

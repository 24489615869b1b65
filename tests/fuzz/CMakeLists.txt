# A project of its own, since libFuzzer needs Clang: see the script `run`.
cmake_minimum_required(VERSION 3.20)
project(ktmerge_fuzz LANGUAGES C)

set(sanitize -fsanitize=address,undefined -fno-sanitize-recover=all)
add_compile_options(-O1 -g1 -fsanitize=fuzzer-no-link ${sanitize})
add_subdirectory(../.. ktmerge EXCLUDE_FROM_ALL)

# Without the kernels, which parse nothing and are slow to compile.
add_library(parsers STATIC $<TARGET_OBJECTS:ktm_host> input_file.c)
target_link_libraries(parsers PUBLIC ktm_internal)

file(GLOB sources CONFIGURE_DEPENDS fuzz_*.c)
foreach(source IN LISTS sources)
  get_filename_component(target ${source} NAME_WE)
  add_executable(${target} ${source})
  target_link_libraries(${target} PRIVATE parsers)
  target_link_options(${target} PRIVATE -fsanitize=fuzzer ${sanitize}
                      LINKER:--unresolved-symbols=ignore-in-object-files)
endforeach()

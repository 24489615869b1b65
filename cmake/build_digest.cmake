# Gives the library a digest of what it was built from. A stored warm-up holds images of structs, and
# only a build with the same digest reads them. This file also runs as a script, during the build.

if(CMAKE_SCRIPT_MODE_FILE)
  include(${inputs})
  foreach(source IN LISTS sources)
    file(SHA256 ${source} digest)
    string(APPEND toolchain ${digest})
  endforeach()
  string(SHA256 digest "${toolchain}")
  string(SUBSTRING ${digest} 0 16 digest)
  file(WRITE ${output}
       "#include \"host/base/build_digest.h\"\n\nconst char ktm_build_digest[] = \"${digest}\";\n")
  return()
endif()

file(GLOB_RECURSE digested CONFIGURE_DEPENDS host/*.[ch] host/*.def kernels/*.[ch] kernels/*.cu
     include/*.h cmake/*.cmake)
list(FILTER digested EXCLUDE REGEX "/host/cli/")
list(APPEND digested ${PROJECT_SOURCE_DIR}/CMakeLists.txt)
string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
set(toolchain ${CMAKE_SYSTEM_PROCESSOR} ${CMAKE_C_COMPILER_ID} ${CMAKE_C_COMPILER_VERSION}
    ${CMAKE_C_FLAGS} ${CMAKE_C_FLAGS_${build_type}} ${KTM_SANITIZE} ${KTM_ASSERTIONS}
    ${CMAKE_CUDA_COMPILER_VERSION} ${CMAKE_CUDA_FLAGS})
string(SHA256 toolchain "${toolchain}")

set(digest_inputs ${PROJECT_BINARY_DIR}/build_digest_inputs.cmake)
set(digest_source ${PROJECT_BINARY_DIR}/build_digest.c)
file(CONFIGURE OUTPUT ${digest_inputs} @ONLY
     CONTENT "set(toolchain @toolchain@)\nset(sources [==[@digested@]==])\n")
add_custom_command(OUTPUT ${digest_source}
  COMMAND ${CMAKE_COMMAND} -Dinputs=${digest_inputs} -Doutput=${digest_source}
          -P ${CMAKE_CURRENT_LIST_FILE}
  DEPENDS ${digested} ${digest_inputs} VERBATIM)
target_sources(ktm_host PRIVATE ${digest_source})

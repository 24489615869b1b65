cmake_minimum_required(VERSION 3.20)

set(version_header ${CMAKE_CURRENT_SOURCE_DIR}/include/ktmerge/version.h)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${version_header})
file(STRINGS ${version_header} version REGEX "^#define KTM_VERSION_(MAJOR|MINOR|PATCH) ")
list(TRANSFORM version REPLACE ".* " "")
list(JOIN version . version)
project(ktmerge VERSION ${version} LANGUAGES C
        DESCRIPTION "CKKW-merged multi-jet events in e+e- collisions")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

option(KTM_WERROR "Treat compiler warnings as errors" OFF)
option(KTM_TESTS "Offer the target `tests`, if Criterion is found" ON)
option(KTM_ASSERTIONS "Check the preconditions that KTM_ASSERT states" OFF)
if(KTM_ASSERTIONS)
  add_compile_definitions(KTM_ASSERTIONS)
endif()
set(KTM_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined or thread")
if(KTM_SANITIZE)
  set(sanitize -fsanitize=${KTM_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_compile_options("$<$<COMPILE_LANGUAGE:C>:${sanitize}>")
  add_link_options(${sanitize})
endif()

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(GSL REQUIRED)
pkg_check_modules(YAML REQUIRED IMPORTED_TARGET yaml-0.1)

# What all of our code compiles with. It reaches the public headers only.
add_library(ktm_flags INTERFACE)
target_include_directories(ktm_flags INTERFACE ${PROJECT_SOURCE_DIR}/include)
target_compile_definitions(ktm_flags INTERFACE _GNU_SOURCE _FILE_OFFSET_BITS=64)
target_compile_options(ktm_flags INTERFACE
  "$<$<COMPILE_LANGUAGE:C>:-Wall;-Wextra;-Wshadow;-Wvla;-fno-math-errno;-ffp-contract=fast>"
  "$<$<AND:$<COMPILE_LANGUAGE:C>,$<BOOL:${KTM_WERROR}>>:-Werror>")

# The same, with the private headers and the dependencies of the library.
add_library(ktm_internal INTERFACE)
target_include_directories(ktm_internal INTERFACE ${PROJECT_SOURCE_DIR})
target_link_libraries(ktm_internal INTERFACE ktm_flags GSL::gsl PkgConfig::YAML Threads::Threads m)

file(GLOB_RECURSE host_sources CONFIGURE_DEPENDS host/*.c)
list(FILTER host_sources EXCLUDE REGEX "/host/(cli|backend/cuda|analysis/lanes|shower/lanes|hadrons/lanes)/")
add_library(ktm_host OBJECT ${host_sources})
target_link_libraries(ktm_host PUBLIC ktm_internal)
set(KTM_OBJECTS $<TARGET_OBJECTS:ktm_host>)
# GCC 12 for aarch64 crashes when it vectorises some loops of fmin or fmax.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64" AND CMAKE_C_COMPILER_ID STREQUAL "GNU"
   AND CMAKE_C_COMPILER_VERSION MATCHES "^12")
  target_compile_options(ktm_host PRIVATE -fno-tree-loop-vectorize)
endif()

# Each part adds its dependencies to ktm_internal and its objects to KTM_OBJECTS.
include(cmake/lanes.cmake)
include(cmake/formats.cmake)
include(cmake/mpi.cmake)
include(cmake/cuda.cmake)
include(cmake/build_digest.cmake)

add_library(ktmerge_static STATIC ${KTM_OBJECTS})
set_target_properties(ktmerge_static PROPERTIES OUTPUT_NAME ktmerge)
target_link_libraries(ktmerge_static PUBLIC $<BUILD_INTERFACE:ktm_internal>)

add_library(ktmerge_shared SHARED ${KTM_OBJECTS})
set_target_properties(ktmerge_shared PROPERTIES OUTPUT_NAME ktmerge)
target_link_libraries(ktmerge_shared PRIVATE ktm_internal)
target_link_options(ktmerge_shared PRIVATE
                    "LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map")

file(GLOB cli_sources CONFIGURE_DEPENDS host/cli/*.c)
add_library(ktm_cli OBJECT ${cli_sources})
target_include_directories(ktm_cli PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(ktm_cli PUBLIC ktm_flags Threads::Threads m)

# Linked statically, so that the program is one file that can be copied to a cluster.
add_executable(ktmerge)
target_link_libraries(ktmerge PRIVATE ktm_cli ktmerge_static)

# The program looks for its Python companion beside itself.
if(NOT EXISTS ${PROJECT_BINARY_DIR}/python)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/python ${PROJECT_BINARY_DIR}/python SYMBOLIC COPY_ON_ERROR)
endif()

if(SKBUILD)
  install(TARGETS ktmerge DESTINATION ${SKBUILD_SCRIPTS_DIR})
  install(TARGETS ktmerge_shared DESTINATION ktmerge/lib)
  install(DIRECTORY include DESTINATION ktmerge)
else()
  include(cmake/install.cmake)
endif()

if(KTM_TESTS)
  enable_testing()
  add_subdirectory(tests EXCLUDE_FROM_ALL)
  add_subdirectory(bench EXCLUDE_FROM_ALL)
endif()

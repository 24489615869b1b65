# The CUDA back end: docs/gpu.md.

file(GLOB KTM_CUDA_HOST_SOURCES CONFIGURE_DEPENDS host/backend/cuda/*.c)
list(FILTER KTM_CUDA_HOST_SOURCES EXCLUDE REGEX "/absent.c$")

# Our own flags name the architectures, so that they can all share one translation to PTX. CMake must
# therefore not see the request, which it would also take from the environment.
if(NOT "$ENV{CUDAARCHS}" STREQUAL "")
  set(CMAKE_CUDA_ARCHITECTURES "$ENV{CUDAARCHS}" CACHE STRING "CUDA architectures")
  unset(ENV{CUDAARCHS})
endif()
set(requested_architectures "${CMAKE_CUDA_ARCHITECTURES}")
set(CMAKE_CUDA_ARCHITECTURES OFF)

if(NOT DEFINED KTM_CUDA)
  # This also finds an nvcc unusable that refuses the machine's C++ compiler.
  include(CheckLanguage)
  check_language(CUDA)
endif()
if(CMAKE_CUDA_COMPILER)
  set(found ON)
else()
  set(found OFF)
endif()
option(KTM_CUDA "Build the GPU back end" ${found})

if(NOT KTM_CUDA)
  target_sources(ktm_host PRIVATE host/backend/cuda/absent.c)
  message(STATUS "Building without CUDA")
  return()
endif()

enable_language(CUDA)
find_package(CUDAToolkit 11.2 REQUIRED)

include(${CMAKE_CURRENT_LIST_DIR}/cuda_architectures.cmake)
ktm_choose_architectures(${CMAKE_CUDA_COMPILER} "${requested_architectures}" architectures)
list(GET architectures 0 oldest)
list(TRANSFORM architectures PREPEND sm_)
list(JOIN architectures "," code)
list(JOIN architectures " " code_in_words)
message(STATUS "Building with CUDA ${CUDAToolkit_VERSION} for ${code_in_words}")

# The launch stubs that nvcc writes must not need the C++ library. We never call them.
file(GLOB kernel_sources CONFIGURE_DEPENDS kernels/cuda/*.cu)
add_library(ktm_cuda_kernels OBJECT ${kernel_sources})
target_include_directories(ktm_cuda_kernels PRIVATE ${PROJECT_SOURCE_DIR} include)
target_compile_options(ktm_cuda_kernels PRIVATE
  "--generate-code=arch=compute_${oldest},code=[${code},compute_${oldest}]" --threads=0
  -Wno-deprecated-gpu-targets
  -Xfatbin=-compress-all -Xcompiler=-fno-exceptions,-fno-threadsafe-statics,-fvisibility=hidden
  $<$<BOOL:${KTM_WERROR}>:--Werror=all-warnings>)
list(APPEND KTM_OBJECTS $<TARGET_OBJECTS:ktm_cuda_kernels>)

# The static runtime loads the driver only when it is first called, and copes without one.
add_library(ktm_cuda_host OBJECT ${KTM_CUDA_HOST_SOURCES})
target_link_libraries(ktm_cuda_host PRIVATE ktm_internal)
target_include_directories(ktm_cuda_host SYSTEM PRIVATE ${CUDAToolkit_INCLUDE_DIRS})
target_compile_definitions(ktm_cuda_host PRIVATE "KTM_CUDA_CODE=\"${code_in_words} and PTX\"")
get_target_property(runtime CUDA::cudart_static IMPORTED_LOCATION)
target_link_libraries(ktm_internal INTERFACE ${runtime} ${CMAKE_DL_LIBS} rt)
list(APPEND KTM_OBJECTS $<TARGET_OBJECTS:ktm_cuda_host>)

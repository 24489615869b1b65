# Compiles the lane code once for each instruction set: see kernels/cpu/isa.h.

set(KTM_ISAS scalar baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND KTM_ISAS avx2 avx512)
endif()
set(KTM_FLAGS_scalar "")
set(KTM_FLAGS_baseline -DKTM_VECTOR_BYTES=16)
set(KTM_FLAGS_avx2 -DKTM_VECTOR_BYTES=32 -mavx2 -mfma)
set(KTM_FLAGS_avx512 -DKTM_VECTOR_BYTES=64 -mavx512f -mavx512dq -mavx512vl -mfma)

file(GLOB lane_sources CONFIGURE_DEPENDS kernels/cpu/*.c host/shower/lanes/*.c
     host/hadrons/lanes/*.c)
# The histograms of a file are the same on every processor.
file(GLOB analysis_sources CONFIGURE_DEPENDS host/analysis/lanes/*.c)
set_property(SOURCE ${analysis_sources} APPEND PROPERTY COMPILE_OPTIONS -ffp-contract=off)
list(APPEND lane_sources ${analysis_sources})
foreach(isa IN LISTS KTM_ISAS)
  if(lane_sources)
    add_library(ktm_lanes_${isa} OBJECT ${lane_sources})
    target_link_libraries(ktm_lanes_${isa} PRIVATE ktm_internal)
    # No vector passes between files, so GCC's notes on how it would be passed do not matter.
    target_compile_options(ktm_lanes_${isa} PRIVATE ${KTM_FLAGS_${isa}} -DKTM_ISA_SUFFIX=${isa}
                           -Wno-psabi)
    list(APPEND KTM_OBJECTS $<TARGET_OBJECTS:ktm_lanes_${isa}>)
  endif()
endforeach()

# The programs behind the physics figures in docs/shower.md and docs/heavy-quarks.md.
foreach(study IN ITEMS y_ini_dependence heavy_quarks four_bottoms shower_constants)
  add_executable(${study} ${study}.c sample.c)
  target_link_libraries(${study} PRIVATE ktmerge_static)
endforeach()
target_link_options(shower_constants PRIVATE LINKER:--wrap=ktm_is_absorbed)

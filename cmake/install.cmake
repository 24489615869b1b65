# What `cmake --install` and CPack deliver.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# The files and flags that linking to `item` brings, through any depth of targets.
function(ktm_flatten_libraries item result)
  string(REGEX REPLACE "^\\$<LINK_ONLY:(.*)>$" "\\1" item "${item}")
  set(flat "")
  if(TARGET "${item}")
    get_target_property(type ${item} TYPE)
    get_target_property(imported ${item} IMPORTED)
    if(imported AND NOT type STREQUAL "INTERFACE_LIBRARY")
      get_target_property(flat ${item} LOCATION)
    endif()
    get_property(children TARGET ${item} PROPERTY INTERFACE_LINK_LIBRARIES)
    foreach(child IN LISTS children)
      ktm_flatten_libraries("${child}" more)
      list(APPEND flat ${more})
    endforeach()
  elseif(NOT item MATCHES "^::@")
    set(flat "${item}")
  endif()
  set(${result} "${flat}" PARENT_SCOPE)
endfunction()

ktm_flatten_libraries(ktm_internal static_libraries)
foreach(library IN LISTS static_libraries)
  target_link_libraries(ktmerge_static INTERFACE $<INSTALL_INTERFACE:${library}>)
endforeach()

# Programs linked against release 0.1.0 ask for this name, and its interface is kept.
set_target_properties(ktmerge_shared PROPERTIES EXPORT_NAME ktmerge VERSION ${PROJECT_VERSION}
                      SOVERSION 0.1)
set_target_properties(ktmerge_static PROPERTIES EXPORT_NAME static)
install(TARGETS ktmerge)
install(TARGETS ktmerge_shared ktmerge_static EXPORT ktmerge
        INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/ktmerge TYPE INCLUDE)
install(DIRECTORY python DESTINATION ${CMAKE_INSTALL_DATADIR}/ktmerge PATTERN __pycache__ EXCLUDE)
install(DIRECTORY docs/ examples TYPE DOC)
install(FILES LICENSE TYPE DOC RENAME copyright)

set(cmake_folder ${CMAKE_INSTALL_LIBDIR}/cmake/ktmerge)
write_basic_package_version_file(ktmerge-config-version.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT ktmerge NAMESPACE ktmerge:: FILE ktmerge-config.cmake DESTINATION ${cmake_folder})
install(FILES ${PROJECT_BINARY_DIR}/ktmerge-config-version.cmake DESTINATION ${cmake_folder})

# Paths are relative to the .pc file, so that `cmake --install --prefix` may put it anywhere.
file(RELATIVE_PATH pc_to_headers ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
list(TRANSFORM static_libraries REPLACE "^([^-/].*)" "-l\\1")
list(JOIN static_libraries " " pc_static_libraries)
configure_file(cmake/ktmerge.pc.in ktmerge.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/ktmerge.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# The program prints these pages itself, so a cross build has them only with an emulator.
function(ktm_install_page topic name folder)
  set(page ${PROJECT_BINARY_DIR}/pages/${name})
  add_custom_command(OUTPUT ${page} DEPENDS ktmerge COMMAND ktmerge help ${topic} > ${page})
  add_custom_target(page_${topic} ALL DEPENDS ${page})
  install(FILES ${page} DESTINATION ${folder})
endfunction()

if(NOT CMAKE_CROSSCOMPILING OR CMAKE_CROSSCOMPILING_EMULATOR)
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/pages)
  ktm_install_page(man ktmerge.1 ${CMAKE_INSTALL_MANDIR}/man1)
  ktm_install_page(bash ktmerge ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
  ktm_install_page(zsh _ktmerge ${CMAKE_INSTALL_DATADIR}/zsh/site-functions)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The ktmerge developers" CACHE STRING "Maintainer of the package")
set(CPACK_PACKAGE_DESCRIPTION
    "An event generator that merges tree-level matrix elements with a parton shower.
This package holds the program, the C library and its headers.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
include(CPack)

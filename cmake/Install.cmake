include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/raygem)
install(TARGETS raygem raygem_static EXPORT raygemTargets)
install(DIRECTORY include/raygem TYPE INCLUDE)
install(EXPORT raygemTargets NAMESPACE raygem:: DESTINATION ${package_dir})

write_basic_package_version_file(raygemConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/raygemConfig.cmake ${PROJECT_BINARY_DIR}/raygemConfigVersion.cmake
        DESTINATION ${package_dir})

# Paths are relative to the .pc file, so `cmake --install --prefix` and moved trees both work.
file(RELATIVE_PATH include_from_lib ${CMAKE_INSTALL_FULL_LIBDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/raygem.pc.in raygem.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/raygem.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

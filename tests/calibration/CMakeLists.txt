raygem_add_test(calibration scenes.c refinement.c refusals.c)
target_link_libraries(test_calibration PRIVATE raygem_support)

# These reach inside the library, so they link it statically.
add_executable(test_calibration_parts scenes.c parts.c memory.c)
target_include_directories(test_calibration_parts PRIVATE
  ${PROJECT_SOURCE_DIR}/tests ${PROJECT_SOURCE_DIR}/src_cpu)
target_link_libraries(test_calibration_parts PRIVATE
  raygem_static raygem_allocations raygem_support PkgConfig::Criterion m)
add_test(NAME calibration_parts COMMAND test_calibration_parts --jobs 2)

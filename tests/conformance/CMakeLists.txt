# The one suite for every back end. A program links it and defines what target.h declares.
add_library(raygem_conformance OBJECT
  batch.c test_accuracy.c test_all_scales.c test_buffers.c test_options.c test_properties.c
  test_scale.c)
target_compile_definitions(raygem_conformance PRIVATE
  TEST_DATA="${PROJECT_SOURCE_DIR}/tests/data")
target_link_libraries(raygem_conformance PUBLIC raygem raygem_support PkgConfig::Criterion)

raygem_add_test(correction
  targets.c test_calls.c test_geometry.c test_large_batches.c test_routes.c test_stack.c
  test_threads.c)
set_source_files_properties(test_routes.c PROPERTIES COMPILE_OPTIONS "-O1;-DRAYGEM_COMPACT")
target_link_libraries(test_correction PRIVATE raygem_conformance OpenMP::OpenMP_C)

# The size of a frame is the compiler's choice, and is known for these builds alone.
if(CMAKE_C_COMPILER_ID STREQUAL GNU AND DEFINED RAYGEM_avx2_BYTES AND NOT RAYGEM_SANITIZE)
  target_compile_definitions(test_correction PRIVATE $<$<CONFIG:Release>:HAS_KNOWN_FRAMES>)
endif()

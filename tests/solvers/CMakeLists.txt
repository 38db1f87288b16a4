# The minimal solvers' kernels, compiled into the test: in both precisions, as vectors and as the
# single numbers of a CUDA thread.
raygem_add_test(solvers samples.c yields.c)
target_link_libraries(test_solvers PRIVATE raygem_support)
foreach(build IN ITEMS "float_vectors;32;RAYGEM_LANE_BYTES=16" "float_scalars;32" "double_vectors;64;RAYGEM_LANE_BYTES=16")
  list(POP_FRONT build name bits)
  add_library(raygem_solvers_${name} OBJECT kernels.c)
  target_include_directories(raygem_solvers_${name} PRIVATE ${PROJECT_SOURCE_DIR}/include)
  target_compile_definitions(raygem_solvers_${name} PRIVATE
    SOLVE=solve_in_${name} RAYGEM_LANE_BITS=${bits} ${build})
  target_link_libraries(test_solvers PRIVATE raygem_solvers_${name})
endforeach()

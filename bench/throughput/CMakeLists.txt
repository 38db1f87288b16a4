add_executable(bench_throughput inputs.c main.c measure.c scalar_descent.c)
target_link_libraries(bench_throughput PRIVATE raygem raygem_support)

# The rival gets every instruction that this machine has.
set_source_files_properties(scalar_descent.c PROPERTIES
  COMPILE_OPTIONS "-O3;-march=native;-ffp-contract=fast;-fno-math-errno;-fno-tree-vectorize")

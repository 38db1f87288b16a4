# Plain double arithmetic that shares no code with the kernels. Benchmarks use it too.
add_library(raygem_support STATIC families.c geometry.c oracle.c random.c scale_oracle.c)
target_include_directories(raygem_support PUBLIC ${PROJECT_SOURCE_DIR}/tests)
target_link_libraries(raygem_support PUBLIC m)

add_library(raygem_allocations OBJECT allocations.c)
target_include_directories(raygem_allocations PUBLIC ${PROJECT_SOURCE_DIR}/tests)
target_link_options(raygem_allocations INTERFACE
  LINKER:--wrap=malloc,--wrap=calloc,--wrap=aligned_alloc,--wrap=free)

add_library(under_qemu OBJECT EXCLUDE_FROM_ALL under_qemu.c)
target_compile_definitions(under_qemu PRIVATE QEMU="${RAYGEM_QEMU}" QEMU_ROOT="${RAYGEM_QEMU_ROOT}")

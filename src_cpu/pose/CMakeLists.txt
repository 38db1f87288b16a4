file(GLOB driver_sources CONFIGURE_DEPENDS *.c prepare/*.c search/*.c finish/*.c)
raygem_add_objects(raygem_pose_driver ${driver_sources})
# Or GCC leaves scalar each loop over the rows that holds a choice.
target_compile_options(raygem_pose_driver PRIVATE -fno-trapping-math)

raygem_add_isa_sources(pose_solvers LONG_FORMULAS BITS 32 64 SOURCES
  lanes/five_plus_one.c lanes/three_quadrics.c lanes/six_rays.c lanes/three_pairs.c)
raygem_add_isa_sources(pose_linear LONG_FORMULAS BITS 64 SOURCES lanes/linear.c)
raygem_add_isa_sources(pose BITS 32 64 SOURCES lanes/passes.c lanes/pair_passes.c)
raygem_add_isa_sources(pose_stages BITS 64 SOURCES lanes/misses.c lanes/scores.c)
raygem_add_isa_sources(pose_preparing BITS 64 SOURCES lanes/preparing.c)
raygem_add_isa_sources(pose_sieve BITS 32 SOURCES lanes/sieve.c)
raygem_add_isa_sources(pose_counts LONG_FORMULAS SHORT_OF_REGISTERS BITS 32 SOURCES lanes/counts.c)

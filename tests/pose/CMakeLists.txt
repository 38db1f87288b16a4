# The suite names no back end: the program that links it does, through backend.h.
add_library(raygem_pose_scenes STATIC scenes.c measures.c)
target_link_libraries(raygem_pose_scenes PUBLIC raygem_support)
target_include_directories(raygem_pose_scenes PUBLIC ${PROJECT_SOURCE_DIR}/include)

add_library(raygem_pose_suite OBJECT
  arguments.c batches.c covariance.c estimates.c fixture.c knowledge.c points.c problem.c rivals.c
  stages.c statuses.c)
target_link_libraries(raygem_pose_suite PUBLIC raygem raygem_pose_scenes PkgConfig::Criterion)

raygem_add_test(pose on_cpu.c real_data.c)
target_link_libraries(test_pose PRIVATE raygem_pose_suite)

# Wrapping reaches the library's own calls only when it is linked statically.
add_executable(test_pose_memory memory.c)
target_link_libraries(test_pose_memory PRIVATE
  raygem_static raygem_allocations raygem_pose_scenes PkgConfig::Criterion)
add_test(NAME pose_memory COMMAND test_pose_memory)

add_executable(test_pose_order order.c)
target_include_directories(test_pose_order PRIVATE ${PROJECT_SOURCE_DIR}/src_cpu)
target_link_libraries(test_pose_order PRIVATE raygem_static PkgConfig::Criterion)
add_test(NAME pose_order COMMAND test_pose_order)

add_executable(bench_pose_memory memory.c)
target_link_libraries(bench_pose_memory PRIVATE raygem_static raygem_allocations)

add_executable(bench_pose_scoring scoring.c)
target_link_libraries(bench_pose_scoring PRIVATE raygem m)

enable_language(CXX)
find_path(OPENGV_INCLUDE_DIR opengv/types.hpp)
find_library(OPENGV_LIBRARY opengv)
find_package(Eigen3 QUIET NO_MODULE)
if(NOT OPENGV_INCLUDE_DIR OR NOT OPENGV_LIBRARY OR NOT Eigen3_FOUND)
  message(STATUS "bench/pose lacks OpenGV: `scripts/setup bench` installs it")
  return()
endif()

add_library(bench_pose_opengv MODULE opengv.cpp)
target_include_directories(bench_pose_opengv SYSTEM PRIVATE ${OPENGV_INCLUDE_DIR})
target_link_libraries(bench_pose_opengv PRIVATE ${OPENGV_LIBRARY} Eigen3::Eigen)

function(use_emulated_module target module)
  target_sources(${target} PRIVATE choose_module.c)
  target_link_libraries(${target} PRIVATE emulated_settings raygem_support pthread)
  target_compile_definitions(${target} PRIVATE EMULATED_MODULE="$<TARGET_FILE:${module}>")
  add_dependencies(${target} ${module})
endfunction()

add_library(stale_cuda_module MODULE stale_module.c)
target_include_directories(stale_cuda_module PRIVATE
  ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src_cpu/backend)

raygem_add_test(cuda
  device_calls.c failures.c fixture.c host_calls.c loading.c marks.c pose_calls.c strictness.c)
use_emulated_module(test_cuda raygem_cuda_emulated)
target_compile_definitions(test_cuda PRIVATE STALE_MODULE="$<TARGET_FILE:stale_cuda_module>"
  UNDER_QEMU=$<BOOL:${CMAKE_CROSSCOMPILING}>)
add_dependencies(test_cuda stale_cuda_module)

foreach(library raygem raygem_static)
  add_executable(describe_cuda_${library} describe.c)
  target_link_libraries(describe_cuda_${library} PRIVATE ${library})
endforeach()
set_target_properties(describe_cuda_raygem PROPERTIES
  BUILD_WITH_INSTALL_RPATH ON INSTALL_RPATH $ORIGIN/package)
add_test(NAME cuda_module_is_found
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/find_module.sh $<TARGET_FILE:raygem_cuda_emulated>
          $<TARGET_SONAME_FILE:raygem> $<TARGET_FILE:describe_cuda_raygem>
          $<TARGET_FILE:describe_cuda_raygem_static> ${CMAKE_CROSSCOMPILING_EMULATOR})

raygem_add_test(cuda_emulated_conformance targets.c)
use_emulated_module(test_cuda_emulated_conformance raygem_cuda_emulated)
target_link_libraries(test_cuda_emulated_conformance PRIVATE raygem_conformance)

raygem_add_test(cuda_emulated_pose pose_backend.c)
use_emulated_module(test_cuda_emulated_pose raygem_cuda_emulated)
target_link_libraries(test_cuda_emulated_pose PRIVATE raygem_pose_suite)

add_executable(mutant_conformance targets.c)
use_emulated_module(mutant_conformance raygem_cuda_mutant)
target_link_libraries(mutant_conformance PRIVATE raygem_conformance)
target_include_directories(mutant_conformance PRIVATE ..)
add_test(NAME cuda_mutations
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/mutations.sh ${CMAKE_CROSSCOMPILING_EMULATOR}
          $<TARGET_FILE:mutant_conformance> --jobs 2 --filter "buffers/*")

# Its times mean nothing, but the benchmark's first run on a GPU should not be its first run.
add_executable(bench_gpu_emulated ${PROJECT_SOURCE_DIR}/bench/gpu/main.c)
use_emulated_module(bench_gpu_emulated raygem_cuda_emulated)
target_link_libraries(bench_gpu_emulated PRIVATE raygem)
add_test(NAME cuda_benchmark_emulated COMMAND bench_gpu_emulated --quick)
set_tests_properties(cuda_benchmark_emulated PROPERTIES
  PASS_REGULAR_EXPRESSION "float,descent,0.1,1024,cpu")

if(NOT TARGET raygem_cuda)
  return()
endif()

function(add_gpu_suite name source suite)
  add_executable(gpu_${name} ${source})
  target_link_libraries(gpu_${name} PRIVATE ${suite} raygem_cudart)
  target_include_directories(gpu_${name} PRIVATE ..)
  add_dependencies(gpu_${name} raygem_cuda)
  add_test(NAME cuda_gpu_${name}
    COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/on_gpu.sh $<TARGET_FILE:describe_cuda_raygem_static>
            $<TARGET_FILE:gpu_${name}> --jobs 2)
  set_tests_properties(cuda_gpu_${name} PROPERTIES SKIP_RETURN_CODE 77)
endfunction()

add_gpu_suite(conformance targets.c raygem_conformance)
add_gpu_suite(pose pose_backend.c raygem_pose_suite)

find_program(RAYGEM_PYTHON3 python3 REQUIRED)
set(check_kernels ${RAYGEM_PYTHON3} ${PROJECT_SOURCE_DIR}/scripts/check_kernels.py
    --nvcc ${RAYGEM_NVCC})
add_test(NAME cuda_kernels COMMAND ${check_kernels} ${PROJECT_BINARY_DIR}/src_cuda/raygem_cuda.nvcc)

add_library(flawed_kernel MODULE)
raygem_add_cuda_source(flawed_kernel flawed.cu PTX_ONLY)
add_test(NAME cuda_kernel_check_can_fail
  COMMAND ${check_kernels} ${CMAKE_CURRENT_BINARY_DIR}/flawed_kernel.nvcc)
set_tests_properties(cuda_kernel_check_can_fail PROPERTIES
  PASS_REGULAR_EXPRESSION "found 1 of.*double instruction.*sm_80.*40-byte stack.*sm_90")

function(add_emulated_test name)
  raygem_add_test(${name} ${ARGN})
  target_link_libraries(test_${name} PRIVATE emulated_settings pthread)
  target_compile_definitions(test_${name} PRIVATE
    EMULATED_MODULE="$<TARGET_FILE:raygem_cuda_emulated>")
  add_dependencies(test_${name} raygem_cuda_emulated)
endfunction()

add_library(stale_cuda_module MODULE stale_module.c)
target_include_directories(stale_cuda_module PRIVATE
  ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src_cpu)

add_emulated_test(cuda
  device_calls.c failures.c fixture.c host_calls.c loading.c marks.c strictness.c)
target_compile_definitions(test_cuda PRIVATE STALE_MODULE="$<TARGET_FILE:stale_cuda_module>")
add_dependencies(test_cuda stale_cuda_module)

foreach(library raygem raygem_static)
  add_executable(describe_cuda_${library} describe.c)
  target_link_libraries(describe_cuda_${library} PRIVATE ${library})
  set_target_properties(describe_cuda_${library} PROPERTIES SKIP_BUILD_RPATH ON)
endforeach()
add_test(NAME cuda_module_is_found
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/find_module.sh $<TARGET_FILE:raygem_cuda_emulated>
          $<TARGET_SONAME_FILE:raygem> $<TARGET_FILE:describe_cuda_raygem>
          $<TARGET_FILE:describe_cuda_raygem_static> ${CMAKE_CROSSCOMPILING_EMULATOR})

# The same command with system calls that fail on request.
add_executable(raygem_faulty ${PROJECT_SOURCE_DIR}/cli/main.c faults.c)
target_link_libraries(raygem_faulty PRIVATE raygem_cli_parts)
target_link_options(raygem_faulty PRIVATE
  LINKER:--wrap=open,--wrap=rename,--wrap=raygem_correct_f64)

# The tests' shell finds both on its PATH, behind the emulator in a cross build.
list(JOIN CMAKE_CROSSCOMPILING_EMULATOR " " emulator)
function(add_launcher name target)
  file(GENERATE OUTPUT launchers/${name}
       CONTENT "#!/bin/sh\nexec ${emulator} '$<TARGET_FILE:${target}>' \"$@\"\n"
       FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE WORLD_READ WORLD_EXECUTE)
endfunction()
add_launcher(raygem raygem_cli)
add_launcher(raygem_faulty raygem_faulty)

file(GLOB sources CONFIGURE_DEPENDS test_*.c)
raygem_add_test(cli ${sources} sandbox.c tables.c)
target_link_libraries(test_cli PRIVATE raygem_cli_parts)
target_compile_definitions(test_cli PRIVATE LAUNCHERS="${CMAKE_CURRENT_BINARY_DIR}/launchers")
add_dependencies(test_cli raygem_cli raygem_faulty)

# The emulated device's folder is read after this one, so its target is looked for late.
set(device raygem_cuda_emulated)
target_compile_definitions(test_cli PRIVATE
  EMULATED_DEVICE="$<$<TARGET_EXISTS:${device}>:$<TARGET_FILE:${device}>>")

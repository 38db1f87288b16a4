add_executable(fuzz_readers seeded_driver.c read_anything.c)
target_link_libraries(fuzz_readers PRIVATE raygem_cli_parts)
add_test(NAME fuzz_readers COMMAND fuzz_readers)
set_tests_properties(fuzz_readers PROPERTIES TIMEOUT 600)

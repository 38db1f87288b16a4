# Everything but main(), so that the tests and the fuzzer can call the readers directly.
file(GLOB sources CONFIGURE_DEPENDS */*.c)
file(GLOB light_sources CONFIGURE_DEPENDS commands/*.c io/*.c)
list(FILTER light_sources EXCLUDE REGEX "/(correct|correction|synthetic)[.]c$") # these visit each matrix
raygem_optimise_lightly(${light_sources})
add_library(raygem_cli_parts STATIC ${sources})
target_include_directories(raygem_cli_parts PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(raygem_cli_parts PUBLIC raygem OpenMP::OpenMP_C m)

add_executable(raygem_cli main.c)
target_link_libraries(raygem_cli PRIVATE raygem_cli_parts)
set_target_properties(raygem_cli PROPERTIES OUTPUT_NAME raygem)

if(NOT SKBUILD)
  file(RELATIVE_PATH lib_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
  set_target_properties(raygem_cli PROPERTIES INSTALL_RPATH "$ORIGIN/${lib_from_bin}")
  install(TARGETS raygem_cli)
endif()

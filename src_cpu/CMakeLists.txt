add_library(raygem SHARED)
add_library(raygem_static STATIC)
foreach(library raygem raygem_static)
  add_library(raygem::${library} ALIAS ${library})
  target_include_directories(${library} PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  # The runtime's files rather than its target, so that a C++-only project can link statically.
  target_link_libraries(${library} PRIVATE ${OpenMP_C_LIBRARIES} m ${CMAKE_DL_LIBS})
  set_target_properties(${library} PROPERTIES OUTPUT_NAME raygem)
endforeach()
set_target_properties(raygem PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})

file(GLOB host_sources CONFIGURE_DEPENDS api/*.c backend/*.c machine/*.c)
raygem_add_objects(raygem_host ${host_sources})
set_source_files_properties(backend/cuda_module.c PROPERTIES COMPILE_OPTIONS -D_GNU_SOURCE)

raygem_add_subdirectories()

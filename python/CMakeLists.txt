option(RAYGEM_PYTHON "Build the Python package" OFF)
if(NOT RAYGEM_PYTHON)
  return()
endif()

find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module NumPy)

set(package ${CMAKE_CURRENT_BINARY_DIR}/raygem)
file(GLOB native_sources CONFIGURE_DEPENDS native/*.c)
raygem_optimise_lightly(${native_sources})
Python_add_library(raygem_python MODULE WITH_SOABI ${native_sources})
target_link_libraries(raygem_python PRIVATE raygem Python::NumPy)
set_target_properties(raygem_python PROPERTIES
  OUTPUT_NAME _native LIBRARY_OUTPUT_DIRECTORY ${package} INSTALL_RPATH $ORIGIN/lib)

# One wheel serves every Python from 3.11 on, where the stable ABI gained the buffer protocol.
if(SKBUILD_SABI_COMPONENT OR (NOT SKBUILD AND Python_VERSION VERSION_GREATER_EQUAL 3.11))
  target_compile_definitions(raygem_python PRIVATE Py_LIMITED_API=0x030B0000)
  set_target_properties(raygem_python PROPERTIES SUFFIX .abi3.so)
endif()

foreach(part raygem_cli raygem_cuda)
  if(TARGET ${part})
    add_dependencies(raygem_python ${part})
  endif()
endforeach()

if(SKBUILD)
  set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME python)
  set_target_properties(raygem_cli PROPERTIES INSTALL_RPATH $ORIGIN/../lib)
  install(TARGETS raygem_python LIBRARY DESTINATION raygem)
  install(TARGETS raygem_cli RUNTIME DESTINATION raygem/bin)
  install(FILES _raygem_command.py DESTINATION .)
  # A wheel holds no symbolic links, so the library goes in once, under its soname.
  install(PROGRAMS $<TARGET_FILE:raygem> DESTINATION raygem/lib
          RENAME $<TARGET_SONAME_FILE_NAME:raygem>)
  if(TARGET raygem_cuda)
    install(TARGETS raygem_cuda LIBRARY DESTINATION raygem/lib)
  endif()
else()
  # Links give the build tree a wheel's layout: PYTHONPATH=build/python imports the package.
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}
       *.py *.pyi py.typed)
  foreach(source IN LISTS sources)
    cmake_path(GET source PARENT_PATH folder)
    file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/${folder})
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${source} ${CMAKE_CURRENT_BINARY_DIR}/${source}
         SYMBOLIC)
  endforeach()
  file(CREATE_LINK ${CMAKE_RUNTIME_OUTPUT_DIRECTORY} ${package}/bin SYMBOLIC)
  file(CREATE_LINK ${CMAKE_LIBRARY_OUTPUT_DIRECTORY} ${package}/lib SYMBOLIC)
endif()

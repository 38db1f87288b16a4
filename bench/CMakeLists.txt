if(NOT TARGET raygem_support)
  add_subdirectory(${PROJECT_SOURCE_DIR}/tests/support support)
endif()

file(GLOB parts CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(part IN LISTS parts)
  cmake_path(GET part PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()

# A CUDA device in software, and the CUDA module built for it. Nothing here is installed.
enable_language(CXX)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
set(CMAKE_CXX_VISIBILITY_PRESET hidden)

add_library(cuda_emulator SHARED
  copies.c fiber.c graphs.c grid.c machine.c memory.c queue.c streams.c)
target_include_directories(cuda_emulator PUBLIC include)
target_link_libraries(cuda_emulator PRIVATE pthread)

# Small limits, so that small tests cross them.
add_library(emulated_settings INTERFACE)
target_include_directories(emulated_settings INTERFACE
  ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src_cpu)
target_compile_definitions(emulated_settings INTERFACE RAYGEM_SLOT_BYTES=65536)
target_compile_options(emulated_settings INTERFACE -fno-math-errno
  "$<$<COMPILE_LANGUAGE:CXX>:-O1;-fno-exceptions>")
target_link_libraries(emulated_settings INTERFACE cuda_emulator m ${CMAKE_DL_LIBS})

function(add_emulated_module name)
  set(kernel_sources ${ARGN})
  list(FILTER kernel_sources INCLUDE REGEX "\\.cu$")
  set_source_files_properties(${kernel_sources} PROPERTIES LANGUAGE CXX)
  add_library(${name} MODULE ${ARGN} ${PROJECT_SOURCE_DIR}/src_cpu/error.c)
  target_link_libraries(${name} PRIVATE emulated_settings)
  target_link_options(${name} PRIVATE
    LINKER:--version-script=${PROJECT_SOURCE_DIR}/src_cuda/exports.map)
endfunction()

file(GLOB sources CONFIGURE_DEPENDS
  ${PROJECT_SOURCE_DIR}/src_cuda/*.c ${PROJECT_SOURCE_DIR}/src_cuda/*.cu)
add_emulated_module(raygem_cuda_emulated ${sources})

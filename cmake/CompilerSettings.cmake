if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES AND PROJECT_IS_TOP_LEVEL)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

add_compile_definitions($<$<COMPILE_LANGUAGE:C>:_GNU_SOURCE>)
if(SKBUILD AND NOT RAYGEM_WERROR)
  # pip shows no warnings, so GCC need not spend time on finding or explaining them.
  add_compile_options(-w $<$<COMPILE_LANG_AND_ID:C,GNU>:-ftrack-macro-expansion=0>)
else()
  add_compile_options("$<$<COMPILE_LANGUAGE:C,CXX>:-Wall;-Wextra;-Wshadow>")
endif()
# Unrolling is a hint, and Clang warns of each loop where it does not take it.
add_compile_options(
  $<$<OR:$<COMPILE_LANG_AND_ID:C,Clang>,$<COMPILE_LANG_AND_ID:CXX,Clang>>:-Wno-pass-failed>)
if(RAYGEM_WERROR)
  add_compile_options($<$<COMPILE_LANGUAGE:C,CXX>:-Werror>)
endif()
if(RAYGEM_SANITIZE)
  add_compile_options(
    "$<$<COMPILE_LANGUAGE:C,CXX>:-fsanitize=${RAYGEM_SANITIZE};-fno-sanitize-recover=all>")
  # Or each local of each inlined call would get guards of its own, which takes minutes.
  add_compile_definitions(RAYGEM_COMPACT)
  add_link_options(-fsanitize=${RAYGEM_SANITIZE})
endif()

# For sources that only check arguments and pass them on, and so gain nothing from more effort.
function(raygem_optimise_lightly)
  set_source_files_properties(${ARGN} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)
endfunction()

find_package(OpenMP REQUIRED COMPONENTS C)

# The instruction sets, widest first, with their vector widths and flags.
set(RAYGEM_ISAS baseline)
set(RAYGEM_baseline_BYTES 16)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
  list(PREPEND RAYGEM_ISAS avx512 avx2)
  set(RAYGEM_avx2_BYTES 32)
  set(RAYGEM_avx2_FLAGS -mavx2 -mfma)
  set(RAYGEM_avx512_BYTES 64)
  set(RAYGEM_avx512_FLAGS -mavx512f -mavx512dq -mavx512vl -mavx512bw -mfma -mtune=icelake-server
                          -mprefer-vector-width=512)
endif()
if(RAYGEM_ONLY_ISA)
  if(NOT RAYGEM_ONLY_ISA IN_LIST RAYGEM_ISAS)
    message(FATAL_ERROR "RAYGEM_ONLY_ISA is ${RAYGEM_ONLY_ISA}, but must be one of ${RAYGEM_ISAS}")
  endif()
  set(RAYGEM_ISAS ${RAYGEM_ONLY_ISA})
  add_compile_definitions(RAYGEM_ONLY_ISA=${RAYGEM_ONLY_ISA})
endif()

# raygem_add_isa_sources(NAME BITS 32 64 SOURCES ...) builds the sources into the library once for
# each instruction set and precision.
function(raygem_add_isa_sources name)
  cmake_parse_arguments(ARG "" "" "BITS;SOURCES" ${ARGN})
  foreach(isa IN LISTS RAYGEM_ISAS)
    foreach(bits IN LISTS ARG_BITS)
      set(target raygem_${name}_${isa}_f${bits})
      raygem_add_objects(${target} ${ARG_SOURCES})
      target_compile_definitions(${target} PRIVATE
        RAYGEM_ISA=${isa} RAYGEM_LANE_BITS=${bits} RAYGEM_LANE_BYTES=${RAYGEM_${isa}_BYTES})
      target_compile_options(${target} PRIVATE
        ${RAYGEM_${isa}_FLAGS} -ffp-contract=fast $<$<EQUAL:${bits},32>:-Wdouble-promotion>)
    endforeach()
  endforeach()
endfunction()

# Builds the sources once, for both the shared and the static library.
function(raygem_add_objects target)
  add_library(${target} OBJECT ${ARGN})
  target_include_directories(${target} PRIVATE
    ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src_cpu)
  target_compile_options(${target} PRIVATE -fno-math-errno)
  target_link_libraries(${target} PRIVATE OpenMP::OpenMP_C)
  target_sources(raygem PRIVATE $<TARGET_OBJECTS:${target}>)
  target_sources(raygem_static PRIVATE $<TARGET_OBJECTS:${target}>)
endfunction()

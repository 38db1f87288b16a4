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

# Long formulas that are inlined and unrolled by hand gain nothing from these passes of GCC, which
# would take a third of its time.
set(RAYGEM_IDLE_PASSES
  tree-pre code-hoisting gcse tree-loop-vectorize tree-loop-distribute-patterns tree-reassoc
  crossjumping tree-tail-merge store-merging optimize-strlen partial-inlining ipa-cp ipa-icf
  schedule-insns2)
list(TRANSFORM RAYGEM_IDLE_PASSES PREPEND -fno-)

# Chooses how hard the compiler works on one build of some lane code.
function(raygem_set_effort target isa long_formulas)
  set(flags "")
  if(RAYGEM_SANITIZE)
    set(flags -O1)
  elseif(isa STREQUAL baseline AND DEFINED RAYGEM_avx2_BYTES)
    # Few x86 processors lack AVX2, so their code need only be quick to compile.
    set(flags -O1 -DRAYGEM_COMPACT)
    if(CMAKE_C_COMPILER_ID STREQUAL GNU)
      list(APPEND flags -finline-small-functions --param=early-inlining-insns=150 -fstrict-aliasing
        -fno-tree-pta -fno-tree-dominator-opts -fno-tree-reassoc -fno-dse -fno-thread-jumps
        -fno-ipa-modref -fno-tree-ccp -fno-tree-sink -fno-forward-propagate -fno-cprop-registers
        -fno-move-loop-invariants -fira-region=one
        -Wno-maybe-uninitialized) # which is often wrong without those passes
    endif()
  elseif(long_formulas AND CMAKE_C_COMPILER_ID STREQUAL GNU)
    set(flags -O2 -fpeel-loops -ftree-slp-vectorize ${RAYGEM_IDLE_PASSES})
  endif()
  target_compile_options(${target} PRIVATE "$<$<NOT:$<CONFIG:Debug>>:${flags}>")
endfunction()

# raygem_add_isa_sources(NAME [LONG_FORMULAS] [SHORT_OF_REGISTERS] BITS 32 64 SOURCES ...) builds the
# sources into the library once for each instruction set and precision. SHORT_OF_REGISTERS is for
# formulas that, in GCC's usual order, spill much from the 16 vector registers of AVX2.
function(raygem_add_isa_sources name)
  cmake_parse_arguments(ARG "LONG_FORMULAS;SHORT_OF_REGISTERS" "" "BITS;SOURCES" ${ARGN})
  foreach(isa IN LISTS RAYGEM_ISAS)
    foreach(bits IN LISTS ARG_BITS)
      set(target raygem_${name}_${isa}_f${bits})
      raygem_add_objects(${target} ${ARG_SOURCES})
      target_compile_definitions(${target} PRIVATE
        RAYGEM_ISA=${isa} RAYGEM_LANE_BITS=${bits} RAYGEM_LANE_BYTES=${RAYGEM_${isa}_BYTES})
      target_compile_options(${target} PRIVATE
        ${RAYGEM_${isa}_FLAGS} -ffp-contract=fast $<$<EQUAL:${bits},32>:-Wdouble-promotion>)
      raygem_set_effort(${target} ${isa} ${ARG_LONG_FORMULAS})
      if(ARG_SHORT_OF_REGISTERS AND isa STREQUAL avx2 AND CMAKE_C_COMPILER_ID STREQUAL GNU
         AND NOT RAYGEM_SANITIZE)
        target_compile_options(${target} PRIVATE -fschedule-insns -fsched-pressure)
      endif()
    endforeach()
  endforeach()
endfunction()

# Builds the sources once, for both the shared and the static library.
function(raygem_add_objects target)
  add_library(${target} OBJECT ${ARGN})
  target_include_directories(${target} PRIVATE
    ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src_cpu)
  target_compile_options(${target} PRIVATE -fno-math-errno)
  # With GNU's extensions, <math.h> declares each function for five more types of float, and reading
  # that would take a twentieth of the build.
  target_compile_options(${target} PRIVATE -U_GNU_SOURCE -D_DEFAULT_SOURCE)
  target_link_libraries(${target} PRIVATE OpenMP::OpenMP_C)
  target_sources(raygem PRIVATE $<TARGET_OBJECTS:${target}>)
  target_sources(raygem_static PRIVATE $<TARGET_OBJECTS:${target}>)
endfunction()

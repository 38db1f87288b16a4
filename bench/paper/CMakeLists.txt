enable_language(CXX)
find_package(PkgConfig REQUIRED)
pkg_check_modules(PaperPeers IMPORTED_TARGET cminpack ipopt nlopt)
find_path(ALGLIB_INCLUDE_DIR optimization.h PATH_SUFFIXES libalglib)
find_library(ALGLIB_LIBRARY alglib)
if(NOT PaperPeers_FOUND OR NOT ALGLIB_INCLUDE_DIR OR NOT ALGLIB_LIBRARY)
  message(STATUS "bench/paper is left out: `scripts/setup bench` installs its solvers")
  return()
endif()

add_library(bench_paper STATIC
  frame.c measure.c trials.c solvers/alglib.cpp solvers/constrained.c solvers/ipopt.c solvers/lie_forms.c
  solvers/minpack.c solvers/nlopt.c solvers/ours.c)
target_include_directories(bench_paper SYSTEM PRIVATE ${ALGLIB_INCLUDE_DIR})
target_link_libraries(bench_paper PUBLIC raygem raygem_support
  PRIVATE PkgConfig::PaperPeers ${ALGLIB_LIBRARY})
set_source_files_properties(solvers/ipopt.c PROPERTIES COMPILE_OPTIONS -Wno-unused-parameter)

foreach(program applications comparison derivatives)
  add_executable(bench_paper_${program} ${program}.c)
  target_link_libraries(bench_paper_${program} PRIVATE bench_paper)
endforeach()

# A copy of the correction's sources with faults put in, each switched on by its name in the
# environment variable RAYGEM_MUTATION. The tests demand that the conformance suite catches each.
set(original_folder ${PROJECT_SOURCE_DIR}/src_cuda/correction)
set(mutant_folder ${CMAKE_CURRENT_BINARY_DIR}/mutant)

# mutate(FILE OLD NEW [OLD NEW]...)
function(mutate file)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${original_folder}/${file})
  file(READ ${original_folder}/${file} text)
  set(old_index 1)
  while(old_index LESS ARGC)
    math(EXPR new_index "${old_index} + 1")
    string(FIND "${text}" "${ARGV${old_index}}" position)
    if(position LESS 0)
      message(FATAL_ERROR "${file} no longer has the text to mutate: ${ARGV${old_index}}")
    endif()
    string(REPLACE "${ARGV${old_index}}" "${ARGV${new_index}}" text "${text}")
    math(EXPR old_index "${old_index} + 2")
  endwhile()
  file(CONFIGURE OUTPUT ${mutant_folder}/${file} CONTENT "#include <mutation.h>\n\n${text}" @ONLY)
endfunction()

mutate(shelf.cuh)
mutate(staging.cuh
  [[__syncwarp(); /* the tile is full */]]
  [[if (!is_mutation("dropped_load_barrier")) { __syncwarp(); }]]
  [[__syncwarp(); /* all results are in the tile */]]
  [[if (!is_mutation("dropped_store_barrier")) { __syncwarp(); }]])
mutate(common.cu
  [[lane_in_warp() < count;]]
  [[lane_in_warp() < count + is_mutation("long_tail") - (count < 32 && is_mutation("short_tail"));]])
mutate(pipeline.c
  [[cudaStreamSynchronize(s->room->stream), "during]]
  [[is_mutation("dropped_stream_wait") ? cudaSuccess : cudaStreamSynchronize(s->room->stream), "during]])

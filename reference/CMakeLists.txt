# Each folder that has sources is a library, angspec_FOLDER, included as "reference/FOLDER/...".
function(angspec_add_reference folder)
  angspec_sources(sources ${folder})
  if(sources)
    add_library(angspec_${folder} STATIC EXCLUDE_FROM_ALL ${sources})
    angspec_configure(angspec_${folder})
    target_include_directories(angspec_${folder} PUBLIC ${PROJECT_SOURCE_DIR})
    target_link_libraries(angspec_${folder} PUBLIC angspec::angspec ${ARGN})
  endif()
endfunction()

angspec_add_reference(closed_forms)
angspec_add_reference(textbook)
angspec_add_reference(systems)

# Adds to `target` what a folder with PLUTO's init.c needs. `definitions` is the path of its
# definitions.h, and `generated` a folder for generated files.
function(_halfmoon_add_pluto_sources target folder definitions generated)
  message(FATAL_ERROR "${folder} has no init.cpp")
endfunction()

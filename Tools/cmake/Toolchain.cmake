# Sets code_flags, warning_flags and sanitizer_flags, and picks up ccache and a fast linker.
include(CheckCXXCompilerFlag)
include(CheckLinkerFlag)

if(HALFMOON_ISA STREQUAL "native")
  check_cxx_compiler_flag(-march=native HALFMOON_HAS_MARCH_NATIVE)
  if(HALFMOON_HAS_MARCH_NATIVE)
    set(isa_flags -march=native)
  else()
    set(isa_flags -mcpu=native)
  endif()
elseif(HALFMOON_ISA STREQUAL "avx512")
  set(isa_flags -march=skylake-avx512)
elseif(HALFMOON_ISA STREQUAL "avx2")
  set(isa_flags -march=haswell)
elseif(HALFMOON_ISA STREQUAL "sse2")
  set(isa_flags -march=x86-64)
elseif(NOT HALFMOON_ISA STREQUAL "generic")
  message(FATAL_ERROR
    "HALFMOON_ISA is '${HALFMOON_ISA}', but must be native, avx512, avx2, sse2 or generic.")
endif()

# Never -ffast-math: results must not depend on how the grid is split over ranks.
set(code_flags ${isa_flags} -fno-math-errno)
if(CMAKE_SYSTEM_PROCESSOR STREQUAL "aarch64")
  list(APPEND code_flags -Wno-psabi) # pages of notes on how GCC 9 passed pairs
endif()
if(HALFMOON_SANITIZE)
  set(sanitizer_flags -fsanitize=${HALFMOON_SANITIZE} -fno-sanitize-recover=all)
  list(APPEND code_flags -O1 -g1 -fno-omit-frame-pointer ${sanitizer_flags})
elseif(NOT CMAKE_BUILD_TYPE)
  list(APPEND code_flags -O2)
endif()

set(warning_flags -Wall -Wextra -Wshadow -Wno-missing-field-initializers)
if(HALFMOON_WERROR)
  list(APPEND warning_flags -Werror)
endif()

find_program(HALFMOON_CCACHE ccache)
if(HALFMOON_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${HALFMOON_CCACHE})
endif()

check_linker_flag(CXX -fuse-ld=lld HALFMOON_HAS_LLD)
if(HALFMOON_HAS_LLD)
  add_link_options(-fuse-ld=lld)
endif()

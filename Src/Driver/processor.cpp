#include "Driver/processor.hpp"

#include <cstdio>
#include <cstdlib>

#ifdef __x86_64__
#include <pmmintrin.h>
#endif

namespace halfmoon {

#ifdef __x86_64__
namespace {

#define HALFMOON_BASELINE gnu::target("arch=x86-64,no-sse3,no-bmi,no-bmi2")

[[HALFMOON_BASELINE]] void require_instructions(bool present, const char* name) {
  if (present) return;
  static_cast<void>(std::fputs("! error: this program was built for a CPU with ", stderr));
  static_cast<void>(std::fputs(name, stderr));
  static_cast<void>(std::fputs(
      " instructions, which this one lacks. Build it on the machine that runs it, or for an older "
      "CPU with HALFMOON_ISA=avx2 or HALFMOON_ISA=sse2.\n",
      stderr));
  std::_Exit(EXIT_FAILURE);
}

// A feature's macro is 1 if the compiler may use it, and otherwise expands to its own name.
#define HALFMOON_TEXT(value) #value
#define HALFMOON_REQUIRE(macro, name) \
  require_instructions(sizeof HALFMOON_TEXT(macro) > 2 || __builtin_cpu_supports(name), name)

[[gnu::constructor(101), HALFMOON_BASELINE]] void check_instructions() {
  __builtin_cpu_init();
  HALFMOON_REQUIRE(__SSE4_2__, "sse4.2");
  HALFMOON_REQUIRE(__AVX__, "avx");
  HALFMOON_REQUIRE(__AVX2__, "avx2");
  HALFMOON_REQUIRE(__FMA__, "fma");
  HALFMOON_REQUIRE(__BMI2__, "bmi2");
  HALFMOON_REQUIRE(__AVX512F__, "avx512f");
  HALFMOON_REQUIRE(__AVX512DQ__, "avx512dq");
  HALFMOON_REQUIRE(__AVX512BW__, "avx512bw");
  HALFMOON_REQUIRE(__AVX512VL__, "avx512vl");
  HALFMOON_REQUIRE(__AVX512VBMI__, "avx512vbmi");
  HALFMOON_REQUIRE(__AVX512VBMI2__, "avx512vbmi2");
}

}  // namespace

void flush_denormals_to_zero() {
  _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON);
  _MM_SET_DENORMALS_ZERO_MODE(_MM_DENORMALS_ZERO_ON);
}

#elif defined(__aarch64__)

void flush_denormals_to_zero() {
  unsigned long control = 0;
  asm volatile("mrs %0, fpcr" : "=r"(control));
  asm volatile("msr fpcr, %0" : : "r"(control | 1UL << 24));
}

#else

void flush_denormals_to_zero() {}

#endif

}  // namespace halfmoon

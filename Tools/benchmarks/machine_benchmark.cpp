// The limits of one core, against which the kernels are judged.
#include <benchmark/benchmark.h>

#include "Core/simd.hpp"
#include "Grid/field.hpp"

namespace halfmoon {
namespace {

/// Items are multiply-adds of whole packs, in enough chains to hide their latency.
void peak_arithmetic(benchmark::State& state) {
  constexpr int chains = 12;
  constexpr int length = 1000;
  LaneValues values{};
  for ([[maybe_unused]] auto round : state) {
    benchmark::DoNotOptimize(values);
    const Pack factor = load(values.data());
    std::array<Pack, chains> sums;
    unrolled<chains>([&](auto n) HALFMOON_LAMBDA { sums[n] = factor + static_cast<double>(n); });
    for (int step = 0; step < length; ++step)
      unrolled<chains>([&](auto n) HALFMOON_LAMBDA { sums[n] = sums[n] * factor + factor; });
    Pack total(0.0);
    unrolled<chains>([&](auto n) HALFMOON_LAMBDA { total += sums[n]; });
    store(values.data(), total * factor);
  }
  state.SetItemsProcessed(state.iterations() * chains * length);
}
BENCHMARK(peak_arithmetic);

/// Bytes are those read and those written. The argument is their sum in MiB.
void memory_copy(benchmark::State& state) {
  const std::int64_t bytes = state.range(0) << 20;
  const std::int64_t half = bytes / 2 / static_cast<std::int64_t>(sizeof(double));
  std::vector<double, CacheLineAllocator<double>> values(2 * half, 1.0);
  double* first = values.data();
  for ([[maybe_unused]] auto round : state) {
    for (std::int64_t i = 0; i < half; i += lanes) store(first + i, 0.5 * load(first + half + i));
    benchmark::ClobberMemory();
  }
  state.SetBytesProcessed(state.iterations() * bytes);
}
BENCHMARK(memory_copy)->Arg(8)->Arg(512);

}  // namespace
}  // namespace halfmoon

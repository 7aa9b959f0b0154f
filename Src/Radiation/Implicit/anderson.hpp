// Anderson's mixing (1965): of the last few iterates, take the combination whose corrections
// cancel best. It removes the few errors that the iteration by itself would shed slowly.
#pragma once

#include <deque>
#include <optional>

#include "Core/floats.hpp"
#include "Grid/mesh.hpp"

namespace halfmoon::radiation {

/// ln(after/before) to second order, and never larger in size than 2.
HALFMOON_INLINE Pack relative_step(Pack before, Pack after) {
  return 2.0 * (after - before) * inverse(after + before + tiny);
}

/// For positive unknowns, which it mixes by their logarithms. It knows them only by the order in
/// which their packs are noted and shifted.
class Anderson {
 public:
  /// What the caller notes in each iteration.
  struct Notes {
    /// Of what is to vanish; at most 2 in size.
    HALFMOON_INLINE void add_residual(Pack value, Mask live) {
      value = select(live, value, Pack(0.0));
      largest = max(abs(value), largest);
      store_narrowed(std::exchange(residual, residual + lanes), value);
    }
    HALFMOON_INLINE void add_step(Pack before, Pack after, Mask live) {
      store_narrowed(std::exchange(step, step + lanes),
                     select(live, relative_step(before, after), Pack(0.0)));
    }

    float* residual;
    float* step;
    Pack largest = Pack(0.0);
  };

  struct Offsets {
    /// Moves the next pack of unknowns from the end of their plain step to the mixture.
    HALFMOON_INLINE void shift(double* unknowns) {
      const Pack by = load_widened(std::exchange(next, next + lanes));
      store(unknowns, load(unknowns) * ((2.0 + by) / (2.0 - by)));
    }

    const float* next;
  };

  /// `most_residuals` bounds their number on all ranks together, whatever the ranks.
  Anderson(const Mesh& mesh, std::size_t residuals, std::size_t unknowns,
           std::int64_t most_residuals);

  static std::size_t floats_for(std::size_t residuals, std::size_t unknowns);

  Notes begin_notes();
  /// With the largest residual on all ranks.
  void end_notes(double largest) { records_.back().largest = largest; }
  /// Nothing while there is one record only. It has the same bits on any ranks. Collective.
  std::optional<Offsets> mix();
  void forget();

 private:
  struct Record {
    std::vector<float> residual;
    std::vector<float> step;
    double largest = 0;
    std::deque<double> products;  ///< with the residuals of this record and those before it
  };

  void multiply_residuals();
  std::vector<double> weights() const;

  const Mesh& mesh_;
  std::size_t residuals_;
  std::size_t unknowns_;
  std::int64_t most_residuals_;
  std::deque<Record> records_;
  std::vector<Record> spares_;
  std::vector<float> offsets_;
};

}  // namespace halfmoon::radiation

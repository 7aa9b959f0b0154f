// WELL_BALANCED: gas is taken to its faces along the profile that it would have at rest, and only
// its departure from that is reconstructed. Doc/fluid.md derives the scheme.
#pragma once

#include "Fluid/Balance/climbs.hpp"
#include "Fluid/divergence.hpp"
#include "Fluid/model.hpp"
#include "Grid/reconstruction_rows.hpp"

namespace halfmoon::fluid {

class Balance {
 public:
  explicit Balance(const Model& model);

  static int variables_needed(const Shape& shape);

  /// Finds the balance across each face. The ghosts of `state` must be filled.
  void prepare(const Field& state);
  /// After the problem's `potential` has changed.
  void tabulate_potential() { climbs_ = Climbs(model_); }

  /// Sets density and pressure on the faces of row (j, k). Isothermal gas has `face_speeds2`, on
  /// its lower and upper faces.
  void reconstruct(const ReconstructionRow& row, int j, int k,
                   std::array<const double*, 2> face_speeds2) const {
    (this->*reconstruct_)(row, j, k, face_speeds2);
  }
  /// Adds gravity, the centrifugal force and the pressure's geometric terms.
  void add_forces(const Divergence& divergence, ConstRows cells, int j, int k, Rows rates);
  /// The thinner of two cells holds its mass close to the face, and so does less of the work of
  /// lifting gas across it. This adds the difference to the energy's flux through the lower faces.
  void share_work(int axis, int j, int k, Span span, Rows flux) const;
  /// Signals through a face that is denser than its cell change the cell faster than their speed
  /// says. This raises a row of crossing rates accordingly.
  void hasten(int j, int k, double* rates) const;

 private:
  static constexpr int log_pressure = 0;
  static constexpr int temperature = 1;  ///< p/ρ
  static constexpr int drop(int axis) { return 2 + 2 * axis; }
  static constexpr int ratio(int axis) { return 3 + 2 * axis; }

  using Kernel = decltype(&Balance::reconstruct);
  static Kernel kernel_for(const Model& model);
  template <class Scheme>
  void reconstruct_with(const ReconstructionRow& wanted, int j, int k,
                        std::array<const double*, 2> face_speeds2) const;
  void find_drops(int axis, const Field& state, int j, int k);
  void seal(Side side);

  const Model& model_;
  std::vector<int> axes_;
  Climbs climbs_;
  Kernel reconstruct_;
  Field values_;
  Field scratch_;
};

}  // namespace halfmoon::fluid

// Where a sweep needs light that it has not yet computed: at mirrors, periodic sides and the
// equator. It takes that of the iterate before, and reports by how much this was wrong.
#pragma once

#include "Radiation/Implicit/anderson.hpp"
#include "Radiation/Implicit/stream.hpp"

namespace halfmoon::radiation {

/// The members are listed in the order in which a round calls them.
class Seams {
 public:
  /// Gets the power that a pack of cells should have received from a seam, but did not.
  using Mismatch = std::function<void(int group, Index first, Pack power)>;

  Seams(const Iterate& iterate, std::vector<Stream>& streams);

  /// How many numbers `update` notes of each kind, and `shift` takes.
  std::size_t unknowns() const;

  /// Starts from the light of the cells alone, so that a restart gives the same bits.
  void begin();
  /// Before a sweep. Collective.
  void set_inflows();
  /// After it. Visits the seams of a cell in the same order on any ranks. Collective.
  void report(const Mismatch& mismatch);
  /// After the correction. Changes of light fainter than `faint` count for less.
  void update(Anderson::Notes& notes, double faint);
  void shift(Anderson::Offsets& offsets);

 private:
  /// One stream's end along a component.
  struct Exit {
    Stream* stream;
    int component;
    bool is_mixed;
    double damping;    ///< the share of a mismatch that the next sweep leaves out
    SideFlow carried;  ///< by the light of the last cell, per area
    SideFlow sent;
  };
  struct Entry {
    Stream* stream;
    int component;
    SideFlow assumed;
    SideFlow arrived;
  };
  struct Face {
    Pack passing;
    Pack isotropic;
  };

  template <class Visit>
  void for_each_exit_pack(const Exit& exit, Visit visit) const;
  Face face_at(const Exit& exit, int group, Index first) const;
  Moments<Pack> carried_by(const Exit& exit, const Iterate::Light& light) const;
  void deliver(SideFlow Entry::*target);

  const Iterate& iterate_;
  std::vector<Stream>& streams_;
  std::vector<Exit> exits_;
  std::vector<Entry> entries_;
};

}  // namespace halfmoon::radiation

// Checkpoints: a header of text, then the saved arrays as little-endian doubles. Doc/output.md
// describes the format. All calls are collective.
#pragma once

#include <map>

#include "Grid/mesh.hpp"
#include "IO/output_index.hpp"
#include "Step/operator.hpp"

namespace halfmoon {

/// Every later version must still read every earlier format.
inline constexpr int checkpoint_format = 1;

/// What a run needs to go on, besides the state of the simulation.
struct RunState {
  Clock clock;
  std::int64_t analysed_step = -1;
  bool needs_equilibrium = false;
  Indices indices;
};

struct CheckpointHeader {
  RunState run_state;
  FixedSettings model;
  std::string settings;               ///< the echo of the input
  std::uint64_t output_checksum = 0;  ///< of the dbl or dbl.h5 output that it belongs to
};

void write_checkpoint(const std::string& path, const CheckpointHeader& header, const Mesh& mesh,
                      const SavedState& state);

/// Whatever throws here names the file and the cause.
class Checkpoint {
 public:
  /// Reads and verifies the header.
  explicit Checkpoint(std::string path);

  const std::string& path() const { return path_; }
  const CheckpointHeader& header() const { return header_; }

  void require_same_settings(const FixedSettings& model) const;
  /// If this throws, `state` holds rubbish.
  void read_into(const Mesh& mesh, const SavedState& state) const;

 private:
  struct Array {
    std::string name;
    int face_axis;
    std::uint64_t checksum;
  };

  void read_line(const std::string& line);

  std::string path_;
  std::int64_t header_bytes_ = 0;
  CheckpointHeader header_;
  std::map<std::string, double> scalars_;
  std::vector<Array> arrays_;
};

}  // namespace halfmoon

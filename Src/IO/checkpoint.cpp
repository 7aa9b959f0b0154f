#include "IO/checkpoint.hpp"

#include <fmt/format.h>

#include <cmath>
#include <cstdlib>

#include "Core/error.hpp"
#include "Core/text.hpp"
#include "IO/arrays.hpp"
#include "IO/files.hpp"
#include "IO/new_file.hpp"

namespace halfmoon {
namespace {

constexpr std::string_view magic = "Halfmoon checkpoint\n";
constexpr std::int64_t preamble_bytes = 96;

/// Of fixed length, so that it can be read before anything else is known.
std::string preamble_for(const std::string& body) {
  const std::string text =
      fmt::format("{}format {}\nheader_bytes {}\nchecksum {:016x}", magic, checkpoint_format,
                  preamble_bytes + body.size(), checksum_of(body));
  return fmt::format("{:<{}}\n", text, preamble_bytes - 1);
}

std::string body_for(const CheckpointHeader& header, const Mesh& mesh, const SavedState& state) {
  const RunState& run_state = header.run_state;
  std::string body = fmt::format(
      "version {}\ntime {}\ndt {}\nstep {}\nanalysed_step {}\nneeds_equilibrium {:d}\n"
      "output_checksum {:016x}\n",
      HALFMOON_VERSION, run_state.clock.time, run_state.clock.dt, run_state.clock.step,
      run_state.analysed_step, run_state.needs_equilibrium, header.output_checksum);
  for (const auto& [name, value] : header.model) body += fmt::format("model {} {}\n", name, value);
  for (const Scalar& scalar : state.scalars) {
    body += fmt::format("scalar {} {}\n", *scalar.value, scalar.name);
  }
  for (const Variable& variable : state.variables) {
    body += fmt::format("array {} {:016x} {}\n", variable.face_axis + 1,
                        checksum_of(mesh, variable), variable.name);
  }
  for (const Format format : all_formats) {
    for (const std::string& line : run_state.indices[format]) {
      body += fmt::format("index {} {}\n", name_of(format), line);
    }
  }
  for (const std::string& line : decode_lines(header.settings)) body += "setting " + line + "\n";
  return body;
}

/// Removes the first word and its space from `text`, and returns it.
std::string take_word(std::string& text) {
  std::string word = text.substr(0, text.find(' '));
  text.erase(0, word.size() + 1);
  return word;
}

std::uint64_t hexadecimal(const std::string& text) {
  return std::strtoull(text.c_str(), nullptr, 16);
}
std::int64_t integer(const std::string& text) { return std::strtoll(text.c_str(), nullptr, 10); }
double real(const std::string& text) { return std::strtod(text.c_str(), nullptr); }

std::string read_start(const std::string& path, std::int64_t bytes) {
  return from_first_rank([&] {
    std::string text(bytes, 0);
    LocalFile(path, Access::read).read_at(0, text);
    return text;
  });
}

/// The first words that differ. Numbers may do so in their last digits, as they do between
/// mathematical libraries.
std::optional<std::array<std::string, 2>> first_difference(const std::string& a,
                                                           const std::string& b) {
  const std::vector<std::string> these = split_words(a);
  const std::vector<std::string> those = split_words(b);
  if (these.size() != those.size()) return {{a, b}};
  for (std::size_t n = 0; n < these.size(); ++n) {
    const auto x = parse_number(these[n]);
    const auto y = parse_number(those[n]);
    const double size = std::abs(real(these[n])) + std::abs(real(these[n == 0 ? 0 : n - 1]));
    if (x && y ? std::abs(*x - *y) <= 1e-11 * size : same_word(these[n], those[n])) continue;
    return these.size() <= 3 ? std::array{a, b} : std::array{these[n], those[n]};
  }
  return {};
}

}  // namespace

void write_checkpoint(const std::string& path, const CheckpointHeader& header, const Mesh& mesh,
                      const SavedState& state) {
  std::string body = body_for(header, mesh, state);
  // Every rank works out the offsets of the arrays, and they must agree to the byte.
  body = from_first_rank([&] { return body; });
  NewFile file(path);
  file.add_text(preamble_for(body) + body);
  for (const Variable& variable : state.variables) {
    const Portion portion = portion_of(mesh, staggering_of(variable.face_axis), Access::write);
    file.add_array(portion, [&variable, portion] {
      return bytes_of(variable, portion, 1, std::endian::little);
    });
  }
  file.commit();
}

Checkpoint::Checkpoint(std::string path) : path_(std::move(path)) {
  const std::int64_t size = file_size(path_);
  const std::string preamble = read_start(path_, std::clamp<std::int64_t>(size, 0, preamble_bytes));
  if (!preamble.starts_with(magic) && !magic.starts_with(preamble)) {
    throw Error(path_ + " is corrupt, or is no Halfmoon checkpoint");
  }
  if (size < preamble_bytes) throw Error(path_ + " is truncated");
  const auto field = [&](const std::string& key) {
    const std::size_t found = preamble.find("\n" + key + " ");
    if (found == std::string::npos) throw Error(path_ + " is corrupt: it has no " + key);
    return integer(preamble.substr(found + key.size() + 2));
  };
  if (field("format") > checkpoint_format) {
    throw Error(fmt::format("{} has format {}, but this version of Halfmoon reads only up to {}",
                            path_, field("format"), checkpoint_format));
  }
  header_bytes_ = std::max(field("header_bytes"), preamble_bytes);
  if (header_bytes_ > size) throw Error(path_ + " is truncated");
  const std::string body = read_start(path_, header_bytes_).substr(preamble_bytes);
  if (preamble.find(fmt::format("checksum {:016x}", checksum_of(body))) == std::string::npos) {
    throw Error(path_ + " is corrupt: its header fails the checksum");
  }
  for (const std::string& line : decode_lines(body)) read_line(line);
}

void Checkpoint::read_line(const std::string& line) {
  RunState& run_state = header_.run_state;
  std::string rest = line;
  const std::string key = take_word(rest);
  if (key == "setting") {
    header_.settings += rest + "\n";
    return;
  }
  const std::string value = take_word(rest);
  if (key == "time") run_state.clock.time = real(value);
  if (key == "dt") run_state.clock.dt = real(value);
  if (key == "step") run_state.clock.step = integer(value);
  if (key == "analysed_step") run_state.analysed_step = integer(value);
  if (key == "needs_equilibrium") run_state.needs_equilibrium = value == "1";
  if (key == "output_checksum") header_.output_checksum = hexadecimal(value);
  if (key == "model") header_.model[value] = rest;
  if (key == "scalar") scalars_[rest] = real(value);
  if (key == "array") {
    const std::uint64_t checksum = hexadecimal(take_word(rest));
    arrays_.push_back({rest, static_cast<int>(integer(value)) - 1, checksum});
  }
  for (const Format format : all_formats) {
    if (key == "index" && value == name_of(format)) run_state.indices[format].push_back(rest);
  }
}

void Checkpoint::require_same_settings(const FixedSettings& model) const {
  std::string differences;
  for (const auto& [name, saved] : header_.model) {
    const auto current = model.find(name);
    if (current == model.end() || saved == unset_setting) continue;
    if (const auto words = first_difference(saved, current->second)) {
      differences += fmt::format("\n  {}: it has '{}', this run has '{}'", name,
                                 excerpt((*words)[0]), excerpt((*words)[1]));
    }
  }
  if (!differences.empty()) throw Error(path_ + " does not match the settings:" + differences);
}

void Checkpoint::read_into(const Mesh& mesh, const SavedState& state) const {
  std::vector<Variable> wanted;
  for (const Variable& variable : state.variables) {
    const auto found = std::ranges::find(arrays_, variable.name, &Array::name);
    if (found != arrays_.end() && found->face_axis == variable.face_axis) {
      wanted.push_back(variable);
    } else if (!variable.is_optional) {
      throw Error(fmt::format("{} does not match the settings: it lacks {}", path_, variable.name));
    }
  }
  std::vector<StoredArray> stored;
  std::int64_t end = header_bytes_;
  for (const Array& array : arrays_) {
    stored.push_back({array.name, path_, end, array.face_axis, std::endian::little});
    end += portion_of(mesh, staggering_of(array.face_axis), Access::read).whole_bytes();
  }
  if (const std::int64_t size = file_size(path_); size != end) {
    throw Error(fmt::format("{} is {}: it has {} bytes instead of {}", path_,
                            size < end ? "truncated" : "corrupt", size, end));
  }
  const std::vector<std::uint64_t> checksums = read_arrays(mesh, stored, wanted);
  for (std::size_t n = 0; n < arrays_.size(); ++n) {
    if (checksums[n] == arrays_[n].checksum) continue;
    throw Error(fmt::format("{} is corrupt: {} fails its checksum", path_, arrays_[n].name));
  }
  for (const Scalar& scalar : state.scalars) {
    *scalar.value = scalars_.contains(scalar.name) ? scalars_.at(scalar.name)
                                                   : scalar.when_absent.value_or(*scalar.value);
  }
}

}  // namespace halfmoon

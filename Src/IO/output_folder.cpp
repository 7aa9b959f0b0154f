#include "IO/output_folder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <set>

#include "Core/text.hpp"
#include "IO/files.hpp"
#include "IO/new_file.hpp"
#include "IO/output_index.hpp"
#include "IO/record_file.hpp"

namespace halfmoon {
namespace {

struct NumberedName {
  std::string stem;
  int number;
};

/// Takes `stem.NNNN.extension` apart.
std::optional<NumberedName> split_name(std::string name, const std::string& extension) {
  if (!name.ends_with("." + extension)) return {};
  name.resize(name.size() - extension.size() - 1);
  const std::size_t dot = name.find_last_not_of("0123456789");
  if (dot == std::string::npos || name[dot] != '.') return {};
  const std::size_t digits = name.size() - dot - 1;
  if (digits < 4 || digits > 9) return {};
  return NumberedName{name.substr(0, dot), std::stoi(name.substr(dot + 1))};
}

/// The stem of the name of a data file or of an output's checkpoint.
std::optional<std::string> stem_of(const std::string& name) {
  for (const Format format : all_formats) {
    if (const auto parts = split_name(name, name_of(format))) return parts->stem;
  }
  for (const char* extension : {"dbl.xmf", "flt.xmf", "ckpt"}) {
    if (const auto parts = split_name(name, extension)) return parts->stem;
  }
  return {};
}

}  // namespace

std::string checkpoint_path(const std::string& folder, Format format, int number) {
  return fmt::format("{}/{}.{:04}.ckpt", folder, name_of(format), number);
}

std::string companion_path(const std::string& folder, const std::string& name, int number) {
  return fmt::format("{}/{}.{:04}.dbl", folder, name, number);
}

std::string stop_checkpoint_path(const std::string& folder) { return folder + "/stop.ckpt"; }

std::vector<int> checkpoint_numbers(const std::string& folder, Format format) {
  std::vector<int> numbers;
  for (const std::string& name : names_in(folder)) {
    const auto parts = split_name(name, "ckpt");
    if (parts && parts->stem == name_of(format)) numbers.push_back(parts->number);
  }
  std::ranges::sort(numbers);
  return numbers;
}

std::vector<std::string> earlier_files(const std::string& folder) {
  // Other stems count only if an index names them: they may be the problem's own input.
  std::set<std::string> stems{"data", "vfield", "bfield", "dbl", "dbl.h5", "wFargo"};
  std::set<std::string> fixed_names{"stop.ckpt", "stop.ckpt.old", "restart.out"};
  for (const Format format : all_formats) {
    fixed_names.insert(name_of(format) + ".out");
    for (const std::string& line : read_index(folder, format)) {
      for (const std::string& word : split_words(line)) stems.insert(word);
    }
  }
  std::vector<std::string> names = names_in(folder);
  std::erase_if(names, [&](const std::string& name) {
    const auto stem = stem_of(name);
    return !fixed_names.contains(name) && !(stem && stems.contains(*stem));
  });
  for (const char* table : record_files) {
    if (is_own_record(folder + "/" + table)) names.emplace_back(table);
  }
  return names;
}

void remove_temporary_files(const std::string& folder) {
  for (const std::string& name : names_in(folder)) {
    if (!name.ends_with(temporary_suffix)) continue;
    const std::string final_name = name.substr(0, name.rfind('.'));
    if (stem_of(final_name) || final_name == "stop.ckpt")
      remove_file(fmt::format("{}/{}", folder, name));
  }
}

}  // namespace halfmoon

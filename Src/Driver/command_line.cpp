#include "Driver/command_line.hpp"

#include <fmt/format.h>

#include <cmath>

#include "Core/error.hpp"
#include "Core/grid_edges.hpp"
#include "Core/text.hpp"

namespace halfmoon {
namespace {

class Words {
 public:
  explicit Words(const std::vector<std::string>& words) : words_(words) {}

  bool at_end() const { return next_ == words_.size(); }
  const std::string& take_flag() { return flag_ = words_[next_++]; }
  /// Whether a value follows, rather than the next flag.
  bool has_value() const {
    return !at_end() && (!words_[next_].starts_with('-') || parse_number(words_[next_]));
  }

  const std::string& take_text() {
    if (!has_value() || words_[next_].empty()) throw Error(flag_ + " needs a value");
    return words_[next_++];
  }

  std::int64_t take_integer(std::int64_t least, std::int64_t most) {
    const std::string& word = take_text();
    const double value = parse_number(word).value_or(NAN);
    if (value == std::floor(value) && value >= static_cast<double>(least) &&
        value <= static_cast<double>(most)) {
      return static_cast<std::int64_t>(value);
    }
    throw Error(
        fmt::format("{} needs a whole number from {} to {}, not '{}'", flag_, least, most, word));
  }
  int take_count(int least, int most = 1'000'000'000) {
    return static_cast<int>(take_integer(least, most));
  }

  double take_positive() {
    const std::string& word = take_text();
    if (const auto value = parse_number(word); value && *value > 0) return *value;
    throw Error(fmt::format("{} needs a positive number, not '{}'", flag_, word));
  }

 private:
  const std::vector<std::string>& words_;
  std::size_t next_ = 0;
  std::string flag_;
};

double wall_seconds(const std::string& text) {
  try {
    const double seconds = parse_duration(text);
    if (seconds <= 0) throw Error("it must be positive");
    return seconds;
  } catch (const Error& error) {
    throw Error(fmt::format("-walltime '{}': {}", text, error.what()));
  }
}

bool read_flag_with_value(const std::string& flag, Words& words, CommandLine& command) {
  if (flag == "-i") {
    command.ini = words.take_text();
  } else if (flag == "--from-command") {
    command.original_ini = words.take_text();
  } else if (flag == "--print-table") {
    command.task = CommandLine::Task::print_table;
    command.table = words.take_text();
    while (words.has_value()) command.wavelengths.push_back(words.take_positive());
  } else if (flag == "-o") {
    command.output_folder = words.take_text();
  } else if (flag == "-restart" || flag == "-frestart" || flag == "-h5restart") {
    command.restart = {flag == "-h5restart" ? Format::dbl_h5 : Format::dbl,
                       words.has_value() ? std::optional(words.take_count(0)) : std::nullopt};
  } else if (flag == "-maxsteps") {
    command.last_step = words.take_integer(0, 1'000'000'000'000'000);
  } else if (flag == "-walltime") {
    command.wall_seconds = wall_seconds(words.take_text());
  } else if (flag == "-xres") {
    command.x1_cells = words.take_count(2, most_cells_per_direction);
  } else if (flag == "-ranks") {
    command.ranks = words.take_count(1, 10'000'000);
  } else if (flag == "-dec") {
    command.ranks_per_direction = {words.take_count(1)};
    while (words.has_value()) command.ranks_per_direction.push_back(words.take_count(1));
  } else {
    return false;
  }
  return true;
}

bool read_switch(const std::string& flag, CommandLine& command) {
  using enum CommandLine::Task;
  for (const auto& [name, task] : {std::pair{"-check", check},
                                   {"-makegrid", make_grid},
                                   {"-keys", list_keys},
                                   {"--print-radiation", print_radiation},
                                   {"--help", help},
                                   {"-h", help},
                                   {"--version", version}}) {
    if (flag != name) continue;
    command.task = task;
    return true;
  }
  for (int axis = 0; axis < 3; ++axis) {
    const bool jet = flag == fmt::format("-x{}jet", axis + 1);
    if (!jet && flag != fmt::format("-no-x{}par", axis + 1)) continue;
    command.unsplit[axis] = true;
    command.jet = command.jet || jet;
    return true;
  }
  if (flag == "-no-write") command.write = false;
  if (flag == "-overwrite") command.overwrite = true;
  return flag == "-no-write" || flag == "-overwrite";
}

}  // namespace

CommandLine parse_command_line(const std::vector<std::string>& words) {
  CommandLine command;
  for (Words rest(words); !rest.at_end();) {
    const std::string flag = rest.take_flag();
    if (read_flag_with_value(flag, rest, command) || read_switch(flag, command)) continue;
    std::vector<std::string> flags = split_words(joined(decode_lines(usage())));
    std::erase_if(flags, [](const std::string& word) { return !word.starts_with('-'); });
    throw Error(fmt::format("unknown flag '{}'; the nearest is {}, and {} lists them all", flag,
                            nearest_word(flag, flags).word, command.as_typed("--help")));
  }
  if (command.ranks && command.task != CommandLine::Task::check) {
    throw Error(fmt::format("-ranks goes with -check; to run on several ranks, use {}",
                            command.original_ini ? "-n RANKS before --" : "mpirun or srun"));
  }
  if (command.restart && command.overwrite) {
    throw Error("-overwrite would remove what a restart needs; give only one of them");
  }
  return command;
}

std::string usage() {
  return R"(Runs this Halfmoon problem. Start it with mpirun or srun to use several ranks.

  -i FILE            read FILE instead of pluto.ini
  -o FOLDER          write outputs and log there, whatever pluto.ini says
  -restart [N]       go on from dbl output N, or from the newest whole checkpoint
  -frestart [N]      the same
  -h5restart [N]     the same from dbl.h5 output N
  -overwrite         start afresh, and remove the outputs of an earlier run
  -maxsteps N        stop at step N; 0 writes the initial state only
  -walltime TIME     write a checkpoint and stop within TIME, such as 23:30:00 or 90m
  -no-write          write no data files and call no analysis
  -makegrid          write grid.out and exit
  -xres N            use N cells along x1, and scale the other directions alike
  -dec N1 [N2 [N3]]  ranks along each direction
  -no-x1par          do not split x1 among ranks; likewise -no-x2par and -no-x3par
  -x1jet             the same; likewise -x2jet and -x3jet
  -check             check the input, print what the run needs, and exit
  -ranks N           with -check plan for N ranks
  -keys              list the keys of definitions.h and pluto.ini
  --help             print this
  --version          print the version
)";
}

}  // namespace halfmoon

#include "Driver/program.hpp"

#include <fmt/format.h>

#include <cmath>

#include "Core/error.hpp"
#include "Core/text.hpp"
#include "Disk/disk_hooks.hpp"
#include "Driver/closures.hpp"
#include "Driver/plausibility.hpp"
#include "Driver/processor.hpp"
#include "Driver/ranks.hpp"
#include "Driver/resources.hpp"
#include "Driver/run.hpp"
#include "Driver/trial.hpp"
#include "Grid/communicator.hpp"
#include "IO/container.hpp"
#include "IO/files.hpp"
#include "IO/flt_units.hpp"
#include "IO/grid_file.hpp"
#include "IO/output_folder.hpp"
#include "Problem/problem.hpp"
#include "Radiation/Opacity/description.hpp"

namespace halfmoon {
namespace {

using Task = CommandLine::Task;

std::string folder_of(const std::string& path) {
  const std::size_t slash = path.rfind('/');
  return slash == std::string::npos ? "." : path.substr(0, std::max<std::size_t>(slash, 1));
}

void apply_flags(const CommandLine& command, Setup& setup) {
  Config& config = setup.config;
  if (command.output_folder)
    config.output.folder = config.output.log_folder = *command.output_folder;
  const std::vector<int>& split = command.ranks_per_direction;
  if (!split.empty() && std::ssize(split) != config.dimensions) {
    throw Error(fmt::format("-dec needs {} numbers, one for each dimension", config.dimensions));
  }
  std::ranges::copy(split, config.grid.ranks.begin());
  for (int axis = 0; axis < 3; ++axis) {
    if (!command.unsplit[axis]) continue;
    if (config.grid.ranks[axis] > 1) {
      throw Error(fmt::format("-dec splits x{}, which another flag forbids", axis + 1));
    }
    config.grid.ranks[axis] = 1;
  }
  if (command.jet) setup.notes.emplace_back("The whole domain is computed, also ahead of the jet");
  for (const Format format : {Format::dbl_h5, Format::flt_h5}) {
    if (has_hdf5() || !config.output[format].schedule.enabled()) continue;
    throw Error(name_of(format) + " is switched on, but this program was built without HDF5");
  }
}

Setup read_input(const CommandLine& command, const ProblemSource& source) {
  const std::string name = command.original_ini.value_or(command.ini);
  InputFiles files{source.definitions,
                   read_shared(command.ini),
                   name,
                   {},
                   command.x1_cells,
                   source.definitions_name,
                   source.dialect.is_init_c,
                   source.dialect.fargo};
  for (const std::string& folder :
       {folder_of(name), std::string("."), std::string(source.folder)}) {
    if (std::ranges::count(files.folders, folder) == 0) files.folders.push_back(folder);
  }
  Setup setup = read_setup(files, closures());
  apply_flags(command, setup);
  return setup;
}

void check_problem(const Problem& problem) {
  if (!problem.initial) throw Error("setup() must set problem.initial");
  const Units& units = problem.units;
  if (!(units.density > 0 && units.length > 0 && units.velocity > 0)) {
    throw Error(problem.config.definitions_name +
                ": a UNIT_* uses a variable or function that has no value before "
                "the run; write it with numbers, or set problem.units in setup()");
  }
  for (const auto& output : problem.outputs) {
    const std::string& name = output.first;
    if (!name.empty() && name.find_first_of(" \t\n/:<>&\"") == std::string::npos) continue;
    throw Error(fmt::format("the output '{}' needs a name that can be part of a file's", name));
  }
}

class Program {
 public:
  Program(const CommandLine& command, const ProblemSource& source, const Ranks& ranks, Log& log)
      : command_(command),
        source_(source),
        ranks_(ranks),
        log_(log),
        setup_(read_input(command, source)),
        problem_(setup_.config) {}

  void list_keys() { log_.line(joined(setup_.known_keys, "\n")); }

  void print_radiation() {
    log_.write(radiation::description_of(config().radiation, config().radiation.group_edges));
  }

  void check() {
    const int ranks = command_.ranks.value_or(parallel::size());
    parallel::throw_if_any(memory_shortage(config(), ranks, 1));
    introduce(ranks);
    if (memory_shortage(config(), ranks, ranks)) {
      log_.warning("these ranks need more memory than this machine has, so they need several");
    }
    try_problem(config(), problem_, view_, log_);
    review_input(setup_, problem_, log_);
    const int warnings = log_.warnings();
    log_.note(warnings == 0 ? "The input is understood"
                            : fmt::format("The input is understood, with {} warning{}", warnings,
                                          warnings == 1 ? "" : "s"));
  }

  void make_grid() {
    remove_earlier_run(earlier_run());
    write_text_file(folder() + "/grid.out", grid_file_text(config().grid, config().dimensions));
    log_.note("Wrote " + folder() + "/grid.out");
  }

  void run(double start) {
    parallel::throw_if_any(memory_shortage(config(), parallel::size(), ranks_.on_this_machine()));
    const std::vector<std::string> earlier = earlier_run();
    make_writable_folder(config().output.log_folder);
    log_.set_folder(config().output.log_folder);
    const bool keeps_earlier = command_.restart || (!command_.write && !earlier.empty());
    introduce(parallel::size());
    const Mesh mesh(config().grid);
    const Context context{command_, config(), setup_, problem_.units, mesh, ranks_, log_, view_};
    Run run(context, problem_, start);

    // Only now, with the input accepted and the problem's own files read, does the folder change.
    if (!keeps_earlier) remove_earlier_run(earlier);
    log_.open(keeps_earlier);
    if (keeps_earlier && !command_.write) {
      run.execute();
      return;
    }
    remove_temporary_files(folder());
    write_text_file(folder() + "/grid.out", grid_file_text(config().grid, config().dimensions));
    write_text_file(folder() + "/settings.out",
                    settings_text(setup_, problem_.units, source_.folder));
    for (const auto& [name, text] : run.descriptions())
      write_text_file(folder() + "/" + name, text);
    write_text_file(folder() + "/status.out", "unfinished\n");
    write_text_file(folder() + "/status.out", run.execute() + "\n");
  }

 private:
  const Config& config() const { return setup_.config; }
  const std::string& folder() const { return config().output.folder; }

  void introduce(int ranks) {
    log_.line(fmt::format("Halfmoon {}\n", HALFMOON_VERSION));
    view_.clock.dt = config().time.first_dt;
    view_.output_folder = folder();
    view_.print = [this](const std::string& text) { log_.write_own(text); };
    if (source_.attach != nullptr) source_.attach(view_);
    parallel::attempt_together([&] {
      offer_disk_hooks(problem_);
      source_.setup(problem_);
      check_problem(problem_);
      adopt_disk_hooks(setup_, problem_);
    });
    log_.line(units_text(problem_.units));
    log_.line(setup_.echo);
    for (const std::string& note : setup_.notes) log_.note(note);
    for (const std::string& warning : setup_.warnings) log_.warning(warning);
    for (const std::string& warning : view_.warnings) log_.warning(warning);
    log_.line(plan_text(config(), ranks));
  }

  /// The files of an earlier run, which a fresh start may replace only on request.
  std::vector<std::string> earlier_run() const {
    make_writable_folder(folder());
    std::vector<std::string> names = earlier_files(folder());
    const bool harmless = command_.task == Task::run && (command_.restart || !command_.write);
    if (names.empty() || command_.overwrite || harmless) return names;
    throw Error(
        fmt::format("the folder {} holds an earlier run ({} and {} more files). Go on with "
                    "{}, remove it with {}, or choose another folder",
                    folder(), names[0], names.size() - 1, command_.as_typed("-restart"),
                    command_.as_typed("-overwrite")));
  }

  void remove_earlier_run(const std::vector<std::string>& names) const {
    for (const std::string& name : names) remove_file(fmt::format("{}/{}", folder(), name));
    if (names.empty()) return;
    for (const char* name : {flt_units_file, radiation::description_file})
      remove_file(fmt::format("{}/{}", folder(), name));
    log_.note(fmt::format("Removed {} files of an earlier run", names.size()));
  }

  const CommandLine& command_;
  const ProblemSource& source_;
  const Ranks& ranks_;
  Log& log_;
  Setup setup_;
  RunView view_;
  Problem problem_;
};

void perform(const CommandLine& command, const ProblemSource& source, const Ranks& ranks, Log& log,
             double start) {
  if (command.task == Task::help || command.task == Task::version) {
    log.write(command.task == Task::help ? usage()
                                         : fmt::format("Halfmoon {}\n", HALFMOON_VERSION));
    return;
  }
  if (command.task == Task::print_table) {
    log.write(radiation::model_table_text(command.table, command.wavelengths));
    return;
  }
  Program program(command, source, ranks, log);
  if (command.task == Task::list_keys) program.list_keys();
  if (command.task == Task::print_radiation) program.print_radiation();
  if (command.task == Task::check) program.check();
  if (command.task == Task::make_grid) program.make_grid();
  if (command.task == Task::run) program.run(start);
}

}  // namespace

int run_program(int argc, char** argv, const ProblemSource& source) {
  const double start = wall_clock();
  const std::vector<std::string> words(argv + std::min(argc, 1), argv + argc);
  catch_signals();
  const parallel::Session session(argc, argv);
  flush_denormals_to_zero();
  const Ranks ranks;
  Log log;
  const auto give_up = [&](const std::string& failure) {
    log.rescue();
    ranks.abort([&] { log.error(failure); });
  };
  parallel::set_last_resort(give_up);
  try {
    perform(parse_command_line(words), source, ranks, log, start);
    return 0;
  } catch (...) {
    const std::string failure = parallel::current_exception_text();
    if (!ranks.all_have_failed()) give_up(failure);
    log.rescue();
    if (parallel::rank() == 0) log.error(failure);
    return 1;
  }
}

}  // namespace halfmoon

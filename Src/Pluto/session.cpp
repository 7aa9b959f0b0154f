#include "Pluto/session.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdarg>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <set>

#include "Core/error.hpp"
#include "Core/text.hpp"
#include "Grid/failures.hpp"

extern "C" {
long IBEG, IEND, JBEG, JEND, KBEG, KEND;
long NX1, NX2, NX3, NX1_TOT, NX2_TOT, NX3_TOT, NMAX_POINT;
int prank, g_nprocs;
int g_dir, g_i, g_j, g_k;
long g_stepNumber;
double g_time, g_dt;
double g_domBeg[3], g_domEnd[3];
double g_inputParam[1000];

double g_gamma = 5.0 / 3.0, g_isoSoundSpeed = 1, g_OmegaZ = 0;
double g_smallDensity = 1e-12, g_smallPressure = 1e-12;
double g_absorptionCoeff = 0, g_scatteringCoeff = 0;
double g_radiationConst = 1, g_idealGasConst = 1, g_radC = 1, g_reducedC = 1;
double g_minCoolingTemp = 50, g_maxCoolingRate = 0.1;

HALFMOON_REPLACEABLE double g_unitDensity = halfmoon::Units().density;
HALFMOON_REPLACEABLE double g_unitLength = halfmoon::Units().length;
HALFMOON_REPLACEABLE double g_unitVelocity = halfmoon::Units().velocity;
HALFMOON_REPLACEABLE double gCooling_x1, gCooling_x2, gCooling_x3;
HALFMOON_REPLACEABLE double g_maxMach, glm_ch;
HALFMOON_REPLACEABLE int g_maxRiemannIter, g_maxRootIter;
HALFMOON_REPLACEABLE long g_usedMemory;
HALFMOON_REPLACEABLE int SZ, SZ_float, SZ_char, SZ_stagx, SZ_stagy, SZ_stagz;
}

namespace halfmoon::pluto {

Session session;

std::string data_file(const std::string& path) {
  namespace fs = std::filesystem;
  const auto exists = [](const fs::path& file) { return access(file.c_str(), F_OK) == 0; };
  const fs::path given(path);
  if (exists(given)) return path;
  const fs::path folder(session.code->folder);
  if (given.is_relative()) return exists(folder / given) ? (folder / given).string() : path;
  if (exists(given.parent_path())) return path;
  // A folder of the author's machine. Code seldom checks, so say what a crash may be due to.
  const fs::path namesake = folder / given.filename();
  static std::set<std::string> told;
  if (told.insert(path).second && session.view != nullptr) {
    session.view->print(fmt::format(
        "! warning: the problem's code reads {}, whose folder does not exist{}\n", path,
        exists(namesake) ? "; it gets the file of that name in the problem's folder" : ""));
    std::fflush(nullptr);
  }
  return exists(namesake) ? namesake.string() : path;
}

namespace {

void print_formatted(const char* format, std::va_list arguments) {
  std::va_list copy;
  va_copy(copy, arguments);
  std::string text(std::max(std::vsnprintf(nullptr, 0, format, copy), 0), '\0');
  va_end(copy);
  std::vsnprintf(text.data(), text.size() + 1, format, arguments);
  session.view->print(text);
  session.last_printed = text;
}

/// The screen shows only the first rank's text, so the message repeats this rank's last words.
[[noreturn]] void stop(const char* function, int status, const char* file, int line) {
  const std::string said = joined(decode_lines(session.last_printed));
  throw Error(fmt::format("{}:{} called {}({}){}{}{}", file, line, function, status,
                          g_nprocs > 1 ? fmt::format(" on rank {}", prank) : "",
                          said.empty() ? "" : "; it last printed: ", said));
}

}  // namespace
}  // namespace halfmoon::pluto

using halfmoon::pluto::session;

void print(const char* format, ...) {
  std::va_list arguments;
  va_start(arguments, format);
  halfmoon::pluto::print_formatted(format, arguments);
  va_end(arguments);
}

void print1(const char* format, ...) {
  std::va_list arguments;
  va_start(arguments, format);
  if (prank == 0) halfmoon::pluto::print_formatted(format, arguments);
  va_end(arguments);
}

void printLog(const char* format, ...) {
  std::va_list arguments;
  va_start(arguments, format);
  halfmoon::pluto::print_formatted(format, arguments);
  va_end(arguments);
}

Runtime* RuntimeGet() {
  static Runtime runtime;
  const halfmoon::Config& config = *session.config;
  std::snprintf(runtime.output_dir, sizeof runtime.output_dir, "%s", config.output.folder.c_str());
  std::snprintf(runtime.log_dir, sizeof runtime.log_dir, "%s", config.output.log_folder.c_str());
  runtime.user_var = static_cast<int>(config.output.user_variables.size());
  runtime.cfl = config.scheme.cfl;
  runtime.cfl_max_var = config.time.dt_growth;
  runtime.tstop = config.time.stop;
  runtime.first_dt = config.time.first_dt;
  for (int axis = 0; axis < 3; ++axis) runtime.npoint[axis] = config.grid.cells(axis);
  return &runtime;
}

int SetOutputVar(const char* name, int format, int on) {
  // The formats beyond ours are images, which are not written.
  if (format < 1 || format > std::ssize(halfmoon::all_formats)) return 0;
  std::pair entry{halfmoon::all_formats[format - 1], std::string(name)};
  if (entry.second.starts_with("bx")) entry.second[0] = 'B';  // up to PLUTO 4.2
  if (on != 0) {
    session.view->hidden.erase(entry);
  } else {
    session.view->hidden.insert(entry);
  }
  return 0;
}

Image* GetImage(const char* /*name*/) {
  static Image image;
  return &image;
}

FILE* halfmoon_fopen(const char* path, const char* mode) {
  const bool only_reads = mode[0] == 'r' && std::strchr(mode, '+') == nullptr;
  return std::fopen(only_reads ? halfmoon::pluto::data_file(path).c_str() : path, mode);
}

int halfmoon_stage() {
  session.counts_stages = true;
  return session.stage;
}

void halfmoon_quit(int status, const char* file, int line) {
  halfmoon::pluto::stop("QUIT_PLUTO", status, file, line);
}

void halfmoon_exit(int status, const char* file, int line) {
  if (status == 0) std::exit(0);
  halfmoon::pluto::stop("exit", status, file, line);
}

void halfmoon_stop_if_any_failed() { halfmoon::parallel::throw_if_any(); }

void halfmoon_missing_hook(const char* hook, const char* setting) {
  throw halfmoon::Error(
      fmt::format("{} needs {}(), which none of the problem's files defines", setting, hook));
}

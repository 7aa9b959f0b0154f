#include "IO/log.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <fstream>

#include "Grid/communicator.hpp"
#include "IO/files.hpp"

namespace halfmoon {
namespace {

bool output_is_terminal(pid_t process) {
  std::array<char, 64> target{};
  const std::string link = fmt::format("/proc/{}/fd/1", process);
  if (readlink(link.c_str(), target.data(), target.size() - 1) < 0) return false;
  const std::string_view name = target.data();
  return name.starts_with("/dev/pts/") || name.starts_with("/dev/tty");
}

/// MPICH's mpiexec, if it started this rank. It does so through a proxy.
std::optional<pid_t> hydra_launcher() {
  std::string id;
  std::string name;
  std::string state;
  pid_t parent = 0;
  std::ifstream(fmt::format("/proc/{}/stat", getppid())) >> id >> name >> state >> parent;
  return name == "(hydra_pmi_proxy)" ? std::optional(parent) : std::nullopt;
}

/// Under MPI it is the launcher's output that counts. MPICH gives its ranks pipes. Open MPI gives
/// them a pseudo-terminal as standard output even when its own goes to a file, but not as standard
/// error.
bool writes_to_terminal() {
  if (const auto launcher = hydra_launcher()) return output_is_terminal(*launcher);
  if (isatty(STDOUT_FILENO) == 0) return false;
  return isatty(STDERR_FILENO) != 0 || output_is_terminal(getppid());
}

std::size_t terminal_width() {
  winsize size{};
  return ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

/// A log that cannot be written is no reason to end the run.
void put(std::FILE* stream, const std::string& text) {
  static_cast<void>(std::fputs(text.c_str(), stream));
  static_cast<void>(std::fflush(stream));
}

bool is_log_of_other_rank(const std::string& name) {
  int rank = 0;
  std::from_chars(name.data() + name.find('.') + 1, name.data() + name.size(), rank);
  return rank > 0 && name == fmt::format("pluto.{}.log", rank);
}

}  // namespace

Log::Log() : speaks_(parallel::rank() == 0), terminal_(speaks_ && writes_to_terminal()) {}

std::string Log::path() const { return fmt::format("{}/pluto.{}.log", folder_, parallel::rank()); }

void Log::open_file(const char* mode) { file_.reset(std::fopen(path().c_str(), mode)); }

void Log::open(bool append) {
  for (const std::string& name : append ? std::vector<std::string>{} : names_in(folder_)) {
    if (is_log_of_other_rank(name)) remove_file(fmt::format("{}/{}", folder_, name));
  }
  on_first_rank([&] {
    open_file(append ? "a" : "w");
    require_success(file_ != nullptr, "write", path());
  });
  is_open_ = true;
  to_file("");
}

void Log::rescue() {
  is_open_ = !folder_.empty();
  to_file("");
}

void Log::to_file(const std::string& text) {
  unwritten_ += text;
  if (!is_open_ || unwritten_.empty()) return;
  if (!file_) open_file("a");
  if (file_) put(file_.get(), unwritten_);
  unwritten_.clear();
}

void Log::clear_bar() {
  if (bar_shown_) put(stdout, "\r\033[K");
  bar_shown_ = false;
}

void Log::write(const std::string& text) {
  if (!speaks_) return;
  clear_bar();
  put(stdout, text);
  to_file(text);
}

void Log::write_own(const std::string& text) { speaks_ ? write(text) : to_file(text); }

void Log::warning(const std::string& text) {
  ++warnings_;
  line("! warning: " + text);
}

void Log::error(const std::string& text) {
  clear_bar();
  put(stderr, "! error: " + text + "\n");
  to_file("! error: " + text + "\n");
}

void Log::record(const std::string& text) {
  if (terminal_) {
    to_file(text + "\n");
  } else {
    line(text);
  }
}

void Log::bar(double fraction, const std::string& text) {
  if (!terminal_) return;
  constexpr int width = 16;
  const double done = fraction > 0 ? std::min(fraction, 1.0) : 0;
  const std::string filled(static_cast<std::size_t>(done * width), '#');
  const std::string shown = fmt::format("[{:.<{}}] {:3.0f} % {}", filled, width, 100 * done, text);
  put(stdout, "\r" + shown.substr(0, terminal_width() - 1) + "\033[K");
  bar_shown_ = true;
}

std::string duration_text(double seconds) {
  if (!(seconds < 1e9)) return "decades";
  const long long whole = std::llround(seconds);
  return fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

std::string size_text(double bytes) {
  constexpr std::array units{"B", "KiB", "MiB", "GiB", "TiB", "PiB"};
  std::size_t unit = 0;
  for (; bytes >= 1000 && unit + 1 < units.size(); ++unit) bytes /= 1024;
  return fmt::format("{:.3g} {}", bytes, units[unit]);
}

}  // namespace halfmoon

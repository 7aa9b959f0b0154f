// What the run tells its user: on the screen and in pluto.0.log, both from the first rank. Any
// other rank gets a file pluto.N.log once it has something of its own to say.
#pragma once

#include <cstdio>
#include <memory>
#include <string>

namespace halfmoon {

class Log {
 public:
  Log();

  /// Where the files will be. Until they are opened, only `rescue` writes to them.
  void set_folder(const std::string& folder) { folder_ = folder; }
  /// From now on the files get every line, starting with those that were printed so far.
  /// Collective.
  void open(bool append);
  /// For a run that fails before it has opened its log: adds what was printed to the file.
  void rescue();

  /// Text as it is, without a line end of its own.
  void write(const std::string& text);
  void line(const std::string& text = "") { write(text + "\n"); }
  void note(const std::string& text) { line("> " + text); }
  void warning(const std::string& text);
  int warnings() const { return warnings_; }

  /// These two are for what one rank alone knows. Errors also go to the standard error.
  void write_own(const std::string& text);
  void error(const std::string& text);

  /// A routine report. A terminal does not get it, since it shows the bar instead.
  void record(const std::string& text);
  /// Redraws the bar on a terminal, and does nothing elsewhere.
  void bar(double fraction, const std::string& text);

 private:
  void clear_bar();
  void to_file(const std::string& text);
  void open_file(const char* mode);
  std::string path() const;

  bool speaks_;
  bool terminal_;
  bool bar_shown_ = false;
  bool is_open_ = false;
  int warnings_ = 0;
  std::string folder_;
  std::string unwritten_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{nullptr, std::fclose};
};

/// Such as "1:02:03".
std::string duration_text(double seconds);
/// Such as "1.5 GiB".
std::string size_text(double bytes);

}  // namespace halfmoon

// What the run tells its user: on the screen and in pluto.0.log. Only the first rank prints.
#pragma once

#include <cstdio>
#include <memory>
#include <string>

namespace halfmoon {

class Log {
 public:
  Log();

  /// From now on the file gets every line, starting with those that were printed so far.
  /// Collective.
  void open(const std::string& path, bool append);

  /// Text as it is, without a line end of its own.
  void write(const std::string& text);
  void line(const std::string& text = "") { write(text + "\n"); }
  void note(const std::string& text) { line("> " + text); }
  void warning(const std::string& text) { line("! warning: " + text); }
  /// Goes to the standard error, from whichever rank calls it.
  void error(const std::string& text);

  /// A routine report. A terminal does not get it, since it shows the bar instead.
  void record(const std::string& text);
  /// Redraws the bar on a terminal, and does nothing elsewhere.
  void bar(double fraction, const std::string& text);

 private:
  void clear_bar();
  void to_file(const std::string& text);

  bool speaks_;
  bool terminal_;
  bool bar_shown_ = false;
  std::string early_text_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_{nullptr, std::fclose};
};

/// Such as "1:02:03".
std::string duration_text(double seconds);
/// Such as "1.5 GiB".
std::string size_text(double bytes);

}  // namespace halfmoon

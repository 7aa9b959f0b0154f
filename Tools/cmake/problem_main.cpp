// The entry point of every problem's program.
#include <unistd.h>

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "Driver/program.hpp"
#include "Problem/problem.hpp"

// From problem_text.c, so that this file compiles once for all problems.
extern "C" const char* const halfmoon_problem_definitions;
extern "C" const char* const halfmoon_problem_definitions_name;
extern "C" const char* const halfmoon_problem_folder;
extern "C" const char* const halfmoon_problem_settings;
extern "C" const char* const halfmoon_problem_own_settings;  ///< pluto_NAME.ini, or empty

namespace halfmoon {
/// The adapter for init.c replaces these.
[[gnu::weak]] void attach(RunView& /*view*/) {}
[[gnu::weak]] Dialect dialect() { return {}; }
}  // namespace halfmoon

namespace {

/// The pluto.ini that the program was built for, unless the working directory has its own copy.
std::string default_settings() {
  if (access(halfmoon_problem_own_settings, F_OK) == 0) return halfmoon_problem_own_settings;
  const std::string path = halfmoon_problem_settings;
  const std::string name = path.substr(path.rfind('/') + 1);
  const bool only_original = access(name.c_str(), F_OK) != 0 && access(path.c_str(), F_OK) == 0;
  return only_original ? path : name;
}

}  // namespace

int main(int argc, char** argv) {
  std::string flag = "-i";
  std::string settings = default_settings();
  std::vector<char*> words(argv, argv + argc);
  if (std::none_of(argv, argv + argc, [&](std::string_view word) { return word == flag; })) {
    words.insert(words.begin() + 1, {flag.data(), settings.data()});
  }
  words.push_back(nullptr);
  return halfmoon::run_program(static_cast<int>(words.size()) - 1, words.data(),
                               {.definitions = halfmoon_problem_definitions,
                                .folder = halfmoon_problem_folder,
                                .setup = halfmoon::setup,
                                .attach = halfmoon::attach,
                                .definitions_name = halfmoon_problem_definitions_name,
                                .dialect = halfmoon::dialect()});
}

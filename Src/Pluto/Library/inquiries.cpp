// The functions of pluto.h that tell of the run, or write to its log.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cstring>
#include <span>

#include "Core/error.hpp"
#include "Core/text.hpp"
#include "Pluto/session.hpp"

using halfmoon::pluto::session;

namespace {

/// The words of each line of the file that ParamFileRead has read, or else of pluto.ini.
std::vector<std::vector<std::string>> parameter_lines;

void read_parameters(const std::string& path) {
  parameter_lines.clear();
  for (const std::string& line : halfmoon::decode_lines(halfmoon::read_file(path))) {
    if (auto words = halfmoon::split_words(line); !words.empty()) parameter_lines.push_back(words);
  }
}

std::vector<std::string>* parameter_line(const std::string& key) {
  if (parameter_lines.empty()) read_parameters(session.config->ini_name);
  const auto found =
      std::ranges::find_if(parameter_lines, [&](const auto& words) { return words[0] == key; });
  return found == parameter_lines.end() ? nullptr : &*found;
}

std::string name_of(int variable, bool is_conserved) {
  const HalfmoonVariables& all = session.code->variables;
  const auto component = [&](const char* stem, int first) {
    return fmt::format("{}{}", stem, variable - first + 1);
  };
  if (variable == 0) return "rho";
  if (variable <= 3) return component(is_conserved ? "mx" : "vx", 1);
  if (all.field > 0 && variable < all.field + 3) return component("Bx", all.field);
  if (variable == all.pressure) return is_conserved ? "eng" : "prs";
  if (variable >= all.count) return "entr";
  if (variable >= all.tracers) return component("tr", all.tracers);
  if (variable == all.radiation) return "enr";
  if (variable == all.irradiation) return "fir";
  return all.radiation > 0 && variable > all.radiation ? component("fr", all.radiation + 1)
                                                       : "psi_glm";
}

void show(const std::string& text) { print("%s\n", text.c_str()); }
void show_numbers(const double* values, int count) {
  show(fmt::format("{:13.6e}", fmt::join(std::span(values, count), " ")));
}

}  // namespace

HALFMOON_REPLACEABLE void GetCGSUnits(double* units) {
  const halfmoon::Units& code = session.problem->units;
  for (int n = 0; n < session.code->variables.slots; ++n) {
    const std::string name = name_of(n, false);
    units[n] = 1;
    if (name == "rho") units[n] = code.density;
    if (name == "prs") units[n] = code.pressure();
    if (name.starts_with("vx")) units[n] = code.velocity;
    if (name.starts_with("Bx")) units[n] = code.magnetic_field();
  }
}

HALFMOON_REPLACEABLE char* VarName(int variable, int mode) {
  static std::map<std::pair<int, int>, std::string> names;
  return names.try_emplace({variable, mode}, name_of(variable, mode == 2)).first->second.data();
}

HALFMOON_REPLACEABLE int GetOutputVarNames(int format, char** names) {
  if (format < 1 || format > std::ssize(halfmoon::all_formats)) return 0;
  std::vector<std::string> all(session.code->variables.count);
  for (int n = 0; n < std::ssize(all); ++n) all[n] = name_of(n, false);
  std::ranges::copy(session.config->output.user_variables, std::back_inserter(all));
  int count = 0;
  for (const std::string& name : all) {
    if (name != "psi_glm" &&
        !session.view->hidden.contains({halfmoon::all_formats[format - 1], name}))
      std::memcpy(names[count++], name.c_str(), name.size() + 1);
  }
  return count;
}

HALFMOON_REPLACEABLE char* GetOutputDir() { return RuntimeGet()->output_dir; }
HALFMOON_REPLACEABLE int GetNghost() { return session.config->grid.ghosts; }

HALFMOON_REPLACEABLE void GetNeighbourRanks(Grid* /*grid*/, int** ranks) {
  for (const halfmoon::Side side : halfmoon::all_sides) {
    if (axis_of(side) >= session.config->dimensions) break;
    ranks[axis_of(side)][is_upper(side) ? 1 : 0] =
        session.grid->mesh().neighbour(side).value_or(-1);
  }
}

HALFMOON_REPLACEABLE int ParamFileRead(const char* path) {
  read_parameters(std::string(path) == "pluto.ini" ? session.config->ini_name
                                                   : halfmoon::pluto::data_file(path));
  return static_cast<int>(parameter_lines.size());
}

HALFMOON_REPLACEABLE int ParamExist(const char* key) {
  return parameter_line(key) != nullptr ? 1 : 0;
}

HALFMOON_REPLACEABLE char* ParamFileGet(const char* key, int word) {
  std::vector<std::string>* words = parameter_line(key);
  if (words == nullptr || word < 0 || word >= std::ssize(*words))
    throw halfmoon::Error(fmt::format("ParamFileGet(): no line `{}` has a word {}", key, word));
  return (*words)[word].data();
}

HALFMOON_REPLACEABLE int ParamFileHasBoth(const char* key, const char* word) {
  const std::vector<std::string>* words = parameter_line(key);
  return words != nullptr && std::ranges::count(*words, word) > 0 ? 1 : 0;
}

/// The log is flushed line by line.
HALFMOON_REPLACEABLE void LogFileFlush() {}

HALFMOON_REPLACEABLE char* IndentString() {
  static std::string indent = "  ";
  return indent.data();
}

HALFMOON_REPLACEABLE void Where(int i, Grid* /*grid*/) {
  const halfmoon::Mesh& mesh = session.grid->mesh();
  halfmoon::Index cell{g_i, g_j, g_k};
  cell[g_dir] = i;
  for (int axis = 0; axis < 3; ++axis) cell[axis] -= mesh.shape().ghosts[axis];
  if (i >= 0) show(fmt::format("step {}, {}", g_stepNumber, mesh.describe(cell)));
}

HALFMOON_REPLACEABLE void Trace(double x) { show(fmt::format("trace {}", x)); }
HALFMOON_REPLACEABLE void Show(double** a, int i) {
  show_numbers(a[i], session.code->variables.count);
}
HALFMOON_REPLACEABLE void ShowVector(double* v, int n) { show_numbers(v, n); }

HALFMOON_REPLACEABLE void ShowState(double* v, int mode) {
  for (int n = 0; n < session.code->variables.count; ++n)
    show(fmt::format("  {} = {:.6e}", name_of(n, mode != 1), v[n]));
}

HALFMOON_REPLACEABLE void ShowMatrix(double** a, int n, double eps) {
  for (int row = 0; row < n; ++row) {
    std::vector<double> values(a[row], a[row] + n);
    std::ranges::replace_if(
        values, [&](double x) { return std::abs(x) < eps; }, 0);
    show_numbers(values.data(), n);
  }
}

HALFMOON_REPLACEABLE void RBoxShow(RBox* box) {
  show(fmt::format("i from {} to {}, j from {} to {}, k from {} to {}", box->ibeg, box->iend,
                   box->jbeg, box->jend, box->kbeg, box->kend));
}

HALFMOON_REPLACEABLE void ShowUnits() {
  const halfmoon::Units& units = session.problem->units;
  show(fmt::format("units: {:.4e} g/cm³, {:.4e} cm, {:.4e} cm/s", units.density, units.length,
                   units.velocity));
}

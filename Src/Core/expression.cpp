#include "Core/expression.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <numbers>
#include <string_view>
#include <vector>

#include "Core/text.hpp"
#include "Core/units.hpp"

namespace halfmoon {
namespace {

constexpr std::size_t most_tokens = 2000;
constexpr int deepest_nesting = 100;

template <class T>
struct Named {
  std::string_view name;
  T value;
};

template <class Table>
auto value_of(const Table& table, std::string_view name) {
  using Result = std::optional<decltype(table[0].value)>;
  for (const auto& row : table) {
    if (row.name == name) return Result(row.value);
  }
  return Result();
}

// clang-format off
constexpr auto keywords = std::to_array<Named<double>>({
    {"YES", 1}, {"TRUE", 1}, {"NO", 0}, {"FALSE", 0}, {"DEFAULT", -1}, {"VECTOR", 4},
    {"POTENTIAL", 8}, {"ONED", 1}, {"MULTID", 3}, {"EXPLICIT", 1}, {"IDIR", 0}, {"JDIR", 1},
    {"KDIR", 2}});

constexpr auto constants = std::to_array<Named<double>>({
    {"M_PI", std::numbers::pi}, {"CONST_PI", 3.14159265358979}, {"CONST_kB", cgs::boltzmann},
    {"CONST_amu", cgs::amu}, {"CONST_mp", cgs::proton_mass}, {"CONST_mH", 1.6733e-24},
    {"CONST_c", cgs::light_speed}, {"CONST_sigma", cgs::stefan_boltzmann},
    {"CONST_G", cgs::gravitation}, {"CONST_Msun", cgs::solar_mass}, {"CONST_Mearth", 5.9736e27},
    {"CONST_au", cgs::au}, {"CONST_pc", 3.0856775807e18}, {"CONST_me", 9.1093826e-28},
    {"CONST_mn", 1.67492728e-24}, {"CONST_e", 4.80320425e-10}, {"CONST_eV", 1.602176463158e-12},
    {"CONST_h", cgs::planck}, {"CONST_NA", 6.0221367e23}, {"CONST_Rgas", 8.3144598e7},
    {"CONST_sigmaT", 6.6524e-25}, {"CONST_ly", 0.9461e18}, {"CONST_Rsun", cgs::solar_radius},
    {"CONST_Rearth", 6.378136e8}, {"CONST_AH", 1.008}, {"CONST_AHe", 4.004}, {"CONST_AZ", 30}});

constexpr auto functions = std::to_array<Named<double (*)(double)>>({
    {"sqrt", std::sqrt}, {"cbrt", std::cbrt}, {"exp", std::exp}, {"log", std::log},
    {"log10", std::log10}, {"sin", std::sin}, {"cos", std::cos}, {"tan", std::tan},
    {"asin", std::asin}, {"acos", std::acos}, {"atan", std::atan}, {"fabs", std::fabs}});

constexpr auto precedences = std::to_array<Named<int>>({
    {"||", 1}, {"&&", 2}, {"|", 3}, {"&", 4}, {"==", 5}, {"!=", 5}, {"<", 6}, {">", 6}, {"<=", 6},
    {">=", 6}, {"+", 7}, {"-", 7}, {"*", 8}, {"/", 8}, {"%", 8}});
// clang-format on

bool is_digit(char c) { return c >= '0' && c <= '9'; }
bool is_letter(char c) { return std::isalpha(static_cast<unsigned char>(c)) != 0 || c == '_'; }

std::size_t token_length(std::string_view text) {
  const bool number = is_digit(text[0]) || text[0] == '.';
  if (!number && !is_letter(text[0])) {
    return text.size() > 1 && value_of(precedences, text.substr(0, 2)) ? 2 : 1;
  }
  std::size_t n = 1;
  for (; n < text.size(); ++n) {
    const char c = text[n];
    const bool after_exponent = std::string_view("eEdD").find(text[n - 1]) != std::string::npos;
    const bool numeric = c == '.' || ((c == '+' || c == '-') && after_exponent);
    if (!is_digit(c) && !is_letter(c) && !(number && numeric)) break;
  }
  return n;
}

struct Token {
  std::string text;
  bool from_macro = false;
};

struct Value {
  double number = 0;
  bool whole = true;  ///< of an integer type
  std::string word;   ///< in a condition, a name that has no number
};

Value truth(bool condition) { return {condition ? 1.0 : 0.0, true, ""}; }

// NOLINTBEGIN(misc-no-recursion): the depth is bounded by `deepest_nesting`.
class Parser {
 public:
  Parser(const std::string& text, const Scope& scope, bool is_condition)
      : scope_(scope), is_condition_(is_condition) {
    expand(text, 0);
  }

  double result() {
    const double value = binary(1, 0).number;
    if (peek() == ",") throw Error("it has a comma; write a decimal point");
    if (!peek().empty()) throw Error("unexpected '" + excerpt(peek()) + "'");
    if (!std::isfinite(value)) throw Error("the result is not a finite number");
    return value;
  }

 private:
  /// The operand of `defined` and the label of a parameter stay as they are.
  bool expects_name() const {
    const std::size_t n = tokens_.size();
    const auto back = [&](std::size_t i) { return i <= n ? tokens_[n - i].text : ""; };
    return back(1) == "defined" || (back(1) == "(" && back(2) == "defined") ||
           (back(1) == "[" && back(2) == "g_inputParam");
  }

  void expand(std::string_view text, int depth) {
    if (depth > deepest_nesting) throw Error("a macro refers to itself");
    for (text = trimmed(text); !text.empty(); text = trimmed(text)) {
      if (++tokens_seen_ > most_tokens) throw Error("the expression is too long");
      const std::string token(text.substr(0, token_length(text)));
      text.remove_prefix(token.size());
      const auto body = expects_name() ? std::nullopt : scope_.macro(token);
      if (body) {
        expand(*body, depth + 1);
      } else {
        tokens_.push_back({token, depth > 0});
      }
    }
  }

  std::string peek() const { return next_ < tokens_.size() ? tokens_[next_].text : ""; }
  const Token& take() {
    if (next_ == tokens_.size()) throw Error("the expression ends too early");
    return tokens_[next_++];
  }
  bool accept(std::string_view text) { return peek() == text && !take().text.empty(); }
  void expect(const std::string& text) {
    if (!accept(text)) throw Error("a '" + text + "' is missing");
  }

  Value binary(int lowest, int depth) {
    Value left = unary(depth);
    for (int level = 0; (level = value_of(precedences, peek()).value_or(0)) >= lowest;) {
      const std::string operation = take().text;
      left = apply(operation, left, binary(level + 1, depth));
    }
    return left;
  }

  Value apply(const std::string& operation, const Value& a, const Value& b) const {
    const double x = a.number;
    const double y = b.number;
    const bool whole = a.whole && b.whole;
    const bool equal = a.word.empty() || b.word.empty() ? x == y : a.word == b.word;
    if (operation == "==" || operation == "!=") return truth(equal == (operation == "=="));
    if (operation == "||") return truth(x != 0 || y != 0);
    if (operation == "&&") return truth(x != 0 && y != 0);
    if (operation[0] == '<') return truth(x < y || (x == y && operation == "<="));
    if (operation[0] == '>') return truth(x > y || (x == y && operation == ">="));
    if (operation == "+") return {x + y, whole, ""};
    if (operation == "-") return {x - y, whole, ""};
    if (operation == "*") return {x * y, whole, ""};
    if (operation == "/" && !whole) return {x / y, false, ""};
    if (!whole || !(std::abs(x) + std::abs(y) < 1e15)) throw Error(operation + " needs integers");
    return {apply_to_integers(operation[0], std::llround(x), std::llround(y)), true, ""};
  }

  double apply_to_integers(char operation, long long x, long long y) const {
    if (operation == '|') return static_cast<double>(x | y);
    if (operation == '&') return static_cast<double>(x & y);
    if (y == 0) throw Error("it divides by zero");
    if (operation == '/' && x % y != 0 && !is_condition_) {
      throw Error("C would round this quotient of integers down; write 1.0/3 for a third");
    }
    const long long result = operation == '/' ? x / y : x % y;
    return static_cast<double>(result);
  }

  Value unary(int depth) {
    if (++depth > deepest_nesting) throw Error("the expression is nested too deeply");
    if (accept("+")) return unary(depth);
    if (accept("-")) return apply("-", {}, unary(depth));
    if (accept("!")) return truth(unary(depth).number == 0);
    if (!accept("(")) return is_letter(peek()[0]) ? name(take(), depth) : literal(take().text);
    const bool cast = accept("double");
    const Value inner = cast ? Value{} : binary(1, depth);
    expect(")");
    return cast ? Value{unary(depth).number, false, ""} : inner;
  }

  static Value literal(const std::string& text) {
    const std::string digits = text.substr(0, text.find_last_not_of("fFlLuU") + 1);
    const auto number = parse_number(digits);
    if (!number) throw Error(number_fault(text));
    return {*number, std::ranges::all_of(digits, is_digit), ""};
  }

  Value name(const Token& token, int depth) {
    const std::string& text = token.text;
    if (const auto number = value_of(keywords, text)) return {*number, true, ""};
    if (const auto number = value_of(constants, text)) return {*number, false, ""};
    if (text == "defined") {
      const bool bracketed = accept("(");
      const bool exists = scope_.macro(take().text).has_value();
      if (bracketed) expect(")");
      return truth(exists);
    }
    // A key set to a word is switched on, whereas an undefined key counts as 0.
    if (is_condition_) return {token.from_macro ? 1 << 20 : 0.0, true, text};
    if (accept("(")) return {call(text, depth), false, ""};
    if (text == "g_inputParam" && accept("[")) {
      const auto number = scope_.parameter(take().text);
      if (number && accept("]")) return {*number, false, ""};
    }
    if (text.starts_with("g_")) throw NeedsProblemCode(excerpt(text) + " has no value yet");
    throw Error("'" + excerpt(text) + "' is neither a number nor a known name");
  }

  double call(const std::string& function, int depth) {
    double value = binary(1, depth).number;
    if (function == "pow") {
      expect(",");
      value = std::pow(value, binary(1, depth).number);
    } else if (const auto known = value_of(functions, function)) {
      value = (*known)(value);
    } else {
      throw NeedsProblemCode("the function " + excerpt(function) + " is not known");
    }
    expect(")");
    return value;
  }

  const Scope& scope_;
  bool is_condition_;
  std::vector<Token> tokens_;
  std::size_t tokens_seen_ = 0;
  std::size_t next_ = 0;
};
// NOLINTEND(misc-no-recursion)

}  // namespace

double evaluate(const std::string& expression, const Scope& scope) {
  return Parser(expression, scope, false).result();
}

bool holds_true(const std::string& condition, const Scope& scope) {
  return Parser(condition, scope, true).result() != 0;
}

}  // namespace halfmoon

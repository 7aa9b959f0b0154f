// The rows of numbers in a text file, below its titles and between its comments.
#pragma once

#include <string>
#include <vector>

namespace halfmoon {

struct TableRow {
  int line = 0;
  std::vector<double> values;
};

/// Collects the faults of one file, for an `Error` that gives the line of each.
class TableFaults {
 public:
  explicit TableFaults(std::string name) : name_(std::move(name)) {}

  void add(int line, const std::string& cause);
  void throw_if_any();
  [[noreturn]] void fail(int line, const std::string& cause) const;

 private:
  std::string name_;
  std::vector<std::string> list_;
  std::size_t count_ = 0;
};

/// A title must not promise other units or another order than those in which the columns are read.
struct TableColumns {
  const char* meaning;
  bool (*contradicted_by)(const std::string& lower_case_title);
  /// Allows what Fortran's reading does: commas after numbers, exponents without a letter, and
  /// remarks after a row's numbers or below a header that counts the rows.
  bool like_fortran = false;
};

/// At least one row, or else an `Error`.
std::vector<TableRow> read_table_rows(const std::string& bytes, const TableColumns& columns,
                                      TableFaults& faults);

}  // namespace halfmoon

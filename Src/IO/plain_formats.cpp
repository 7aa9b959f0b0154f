// The formats without a header: raw binary and text.
#include <fmt/format.h>

#include "IO/arrays.hpp"
#include "IO/new_file.hpp"
#include "IO/snapshot.hpp"

namespace halfmoon {
namespace {

/// Room for a space, a sign, 13 digits and a three-digit exponent. Rows of one length let every
/// rank work out where its own go.
constexpr int column_width = 21;

void write_arrays(const Snapshot& snapshot, const std::string& stem,
                  std::span<const Variable> variables) {
  NewFile file(snapshot.path(stem));
  for (const Variable& variable : variables) {
    const Portion portion = portion_of(snapshot.mesh, staggering_of(variable.face_axis),
                                       Access::write, snapshot.value_bytes());
    file.add_array(portion, [&, portion] {
      return bytes_of(variable, portion, snapshot.scale(variable.name));
    });
  }
  file.commit();
}

}  // namespace

void write_raw(const Snapshot& snapshot) {
  if (!snapshot.options().multiple_files) {
    write_arrays(snapshot, "data", snapshot.variables);
    return;
  }
  for (const Variable& variable : snapshot.variables) {
    write_arrays(snapshot, variable.name, {&variable, 1});
  }
}

void write_table(const Snapshot& snapshot) {
  const Mesh& mesh = snapshot.mesh;
  const int second = mesh.active(2) ? 2 : 1;  // It runs fastest.
  const Box block = mesh.block();
  const Index whole = mesh.domain().end;
  const Portion portion{
      {whole[second], whole[0], 1},
      {{block.begin[second], block.begin[0], 0}, {block.end[second], block.end[0], 1}},
      column_width * (2 + static_cast<int>(snapshot.variables.size())) + 2};

  NewFile file(snapshot.path());
  file.add_array(portion, [&] {
    std::string text;
    const auto add = [&](double value) { text += fmt::format("{:>{}.12e}", value, column_width); };
    for_each_cell(local_box(portion), [&](Index place) {
      Index cell{place[1], 0, 0};
      cell[second] = place[0];
      add(mesh.centre(cell)[0]);
      add(mesh.centre(cell)[second]);
      for (const Variable& variable : snapshot.variables)
        add((*variable.field)(variable.index, cell));
      const bool ends_block =
          mesh.active(second) && block.begin[second] + place[0] + 1 == whole[second];
      text += ends_block ? "\n\n" : " \n";
    });
    return text;
  });
  file.commit();
}

}  // namespace halfmoon

#include "cleave/output/xdmf.hpp"

#include <algorithm>

#include "cleave/base/text.hpp"
#include "cleave/output/folder.hpp"

namespace cleave {
namespace {

std::string data_item(const std::string& shape, const char* type, int bytes, const std::string& place) {
  return concat(R"(<DataItem Format="HDF" NumberType=")", type, R"(" Precision=")", bytes,
                R"(" Dimensions=")", shape, R"(">)", place, "</DataItem>");
}

std::string attribute(const std::string& name, const char* kind, const char* centre,
                      const std::string& item) {
  return concat(R"(    <Attribute Name=")", name, R"(" AttributeType=")", kind, R"(" Center=")", centre,
                R"(">)", item, "</Attribute>\n");
}

// Nodal fields are written in double precision, and fields of cells in single precision.
std::string attribute_of(const WrittenField& field, const std::string& rows) {
  const int width = field.written_width();
  const char* kind = width == 1 ? "Scalar" : "Matrix";
  // ParaView's plain XDMF reader takes the last two dimensions of a matrix for one tuple.
  const std::string shape = width == 1 ? rows : concat(rows, field.is_vector ? " " : " 1 ", width);
  return attribute(field.name, field.is_vector ? "Vector" : kind, field.is_nodal ? "Node" : "Cell",
                   data_item(shape, "Float", field.is_nodal ? 8 : 4, "@:/" + field.name));
}

// Returns a step's grid, with @ where the name of its file of fields goes. Not all of ParaView's readers
// follow references, so each step repeats its mesh.
std::string grid_on(const MeshFile& mesh, std::span<const WrittenField> fields) {
  std::int64_t cell_count = 0;
  std::int64_t mixed_length = 0;
  for (const auto& [type, count] : mesh.cells) {
    cell_count += count;
    mixed_length += count * (1 + corner_count(type));
  }
  const std::string file = mesh.name + ":/";
  const std::string nodes = std::to_string(mesh.nodes);
  const std::string cells = std::to_string(cell_count);
  const ReferenceCell& first = reference_cell(mesh.cells.begin()->first);
  const bool is_mixed = mesh.cells.size() > 1;
  std::string attributes;
  for (const WrittenField& field : fields) {
    attributes += attribute_of(field, field.is_nodal ? nodes : cells);
  }
  return concat(R"(    <Topology TopologyType=")", is_mixed ? "Mixed" : first.xdmf_name,
                R"(" NumberOfElements=")", cells, R"(">)",
                is_mixed ? data_item(concat(mixed_length), "Int", 8, file + "mixed_cells")
                         : data_item(concat(cells, ' ', first.corners), "Int", 8, file + "cells"),
                "</Topology>\n", R"(    <Geometry GeometryType="XYZ">)",
                data_item(nodes + " 3", "Float", 8, file + "nodes"), "</Geometry>\n") +
         attribute("region", "Scalar", "Cell", data_item(cells, "Int", 8, file + "region")) + attributes +
         "  </Grid>\n";
}

}  // namespace

void write_xdmf(const Path& folder, std::int64_t version, std::span<const Frame> frames,
                std::span<const WrittenField> fields) {
  if (frames.empty()) {  // ParaView's readers fail on an empty series
    remove_file(folder / names::series);
    return;
  }
  std::string text =
      concat("<?xml version=\"1.0\"?>\n<Xdmf Version=\"3.0\">\n<Domain>\n",
             R"(<Information Name="cleave_format_version" Value=")", version, "\"/>\n",
             R"(<Grid Name="solution" GridType="Collection" CollectionType="Temporal">)", '\n');
  // ParaView plays in the order of time, so where the load factor falls, the step's number stands for it.
  const bool t_rises = std::ranges::adjacent_find(frames, std::greater_equal{}, &Frame::t) == frames.end();
  replace_file(folder / names::series, [&](const File& draft) {
    const MeshFile* mesh = nullptr;
    std::string grid;
    for (const Frame& frame : frames) {
      if (std::exchange(mesh, frame.mesh.get()) != frame.mesh.get()) {
        grid = grid_on(*frame.mesh, fields);
      }
      text += "  <Grid Name=\"solution\" GridType=\"Uniform\">\n    <Time Value=\"" +
              number_text(t_rises ? frame.t : static_cast<double>(frame.step)) + "\"/>\n";
      const std::string file = names::fields_of(frame.step);
      std::size_t from = 0;
      for (std::size_t mark = grid.find('@'); mark != std::string::npos; mark = grid.find('@', from)) {
        text.append(grid, from, mark - from).append(file);
        from = mark + 1;
      }
      text.append(grid, from);
      if (text.size() > 50'000) {  // so that memory does not grow with the steps
        draft.append(text);
        text.clear();
      }
    }
    draft.append(text + "</Grid>\n</Domain>\n</Xdmf>\n");
  });
}

}  // namespace cleave

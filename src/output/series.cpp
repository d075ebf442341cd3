#include "cleave/output/series.hpp"

#include <algorithm>

#include "cleave/base/text.hpp"
#include "cleave/output/folder.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave {
namespace {

// Each cell's XDMF code, then its corners.
std::vector<std::int64_t> mixed_topology(const std::vector<std::int64_t>& corners,
                                         const std::vector<std::int64_t>& vtk_types, std::size_t width) {
  std::vector<std::int64_t> mixed;
  for (std::size_t i = 0; i < vtk_types.size(); ++i) {
    mixed.push_back(std::ranges::find(reference_cells(), vtk_types[i], &ReferenceCell::vtk_type)->xdmf_type);
    std::ranges::copy_if(std::span(corners).subspan(i * width, width), std::back_inserter(mixed),
                         [](std::int64_t node) { return node >= 0; });
  }
  return mixed;
}

Rows rows_in_turn(MPI_Comm comm, std::size_t own) {
  const auto count = static_cast<std::int64_t>(own);
  Rows rows{};
  check(MPI_Scan(&count, &rows.first, 1, MPI_INT64_T, MPI_SUM, comm));
  check(MPI_Allreduce(&count, &rows.total, 1, MPI_INT64_T, MPI_SUM, comm));
  rows.first -= count;
  return rows;
}

std::string data_item(const std::string& shape, const char* type, int bytes, const std::string& place) {
  return concat(R"(<DataItem Format="HDF" NumberType=")", type, R"(" Precision=")", bytes,
                R"(" Dimensions=")", shape, R"(">)", place, "</DataItem>");
}

std::string attribute(const char* name, const char* kind, const char* centre, const std::string& item) {
  return concat(R"(    <Attribute Name=")", name, R"(" AttributeType=")", kind, R"(" Center=")", centre,
                R"(">)", item, "</Attribute>\n");
}

}  // namespace

Series::Series(Path folder, const Mesh& mesh, const Slabs& nodes, const Slabs& cells)
    : folder_(std::move(folder)), mesh_(mesh), nodes_(nodes), cells_(cells) {
  for (const Cell& cell : mesh.cells) {
    cell_counts_[static_cast<int>(cell.type)] += cell.owned ? 1 : 0;
  }
  global_sum(mesh.comm, cell_counts_);
  for (std::size_t type = 0; type < cell_counts_.size(); ++type) {
    if (cell_counts_[type] > 0) {
      cell_types_.push_back(static_cast<CellType>(type));
    }
  }
}

void Series::write_mesh(std::span<const int> cell_regions) const {
  const int width = corner_count(cell_types_.back());
  std::vector<double> coordinates;
  std::vector<std::int64_t> corners;
  std::vector<std::int64_t> types;
  std::vector<std::int64_t> regions;
  nodes_.collect(3, coordinates,
                 [&](std::size_t i, double* row) { std::ranges::copy(mesh_.coordinates[i], row); });
  cells_.collect(width, corners, [&](std::size_t i, std::int64_t* row) {
    const Cell& cell = mesh_.cells[i];
    for (int a = 0; a < width; ++a) {
      row[a] = a < corner_count(cell.type) ? mesh_.node_ids[cell.nodes[a]] : -1;
    }
  });
  cells_.collect(1, types, [&](std::size_t i, std::int64_t* row) {
    *row = reference_cell(mesh_.cells[i].type).vtk_type;
  });
  cells_.collect(1, regions, [&](std::size_t i, std::int64_t* row) { *row = cell_regions[i]; });

  std::vector<Array> arrays{{"nodes", nodes_.rows(), 3, coordinates},
                            {"cells", cells_.rows(), width, corners},
                            {"cell_types", cells_.rows(), Array::list, types},
                            {"region", cells_.rows(), Array::list, regions}};
  std::vector<std::int64_t> mixed;
  if (cell_types_.size() > 1) {
    mixed = mixed_topology(corners, types, width);
    arrays.push_back({"mixed_cells", rows_in_turn(mesh_.comm, mixed.size()), Array::list, mixed});
  }
  write_hdf5(mesh_.comm, folder_ / names::mesh,
             {{"format", "cleave mesh"},
              {"format_version", format_version},
              {"dimension", mesh_.dimension},
              {"mesh_fingerprint", mesh_.fingerprint}},
             arrays);
}

void Series::start_fields(int step, const State& state, const CellFields& fields) {
  const auto dim = static_cast<std::size_t>(mesh_.dimension);
  nodes_.collect(3, displacement_, [&](std::size_t i, double* row) {
    row[0] = state.displacement[i * dim];
    row[1] = state.displacement[i * dim + 1];
    row[2] = dim == 3 ? state.displacement[i * dim + 2] : 0;
  });
  nodes_.collect(1, phase_field_, [&](std::size_t i, double* row) { *row = state.phase_field[i]; });
  cells_.collect(6, stress_, [&](std::size_t i, float* row) { std::copy_n(&fields.stress[6 * i], 6, row); });
  cells_.collect(1, history_,
                 [&](std::size_t i, float* row) { *row = static_cast<float>(fields.history[i]); });
  pending_ = {step, state.t};
  const std::size_t scalars = rank_of(mesh_.comm) == 0 ? 1 : 0;
  const std::vector<Array> arrays{{"step", {0, 1}, Array::scalar, std::span(&pending_.step, scalars)},
                                  {"t", {0, 1}, Array::scalar, std::span(&pending_.t, scalars)},
                                  {"displacement", nodes_.rows(), 3, displacement_},
                                  {"phase_field", nodes_.rows(), Array::list, phase_field_},
                                  {"stress", cells_.rows(), 6, stress_},
                                  {"history", cells_.rows(), Array::list, history_}};
  const Path path = folder_ / names::fields_of(step);
  if (!layout_) {
    layout_ = Hdf5Layout(mesh_.comm, path, {{"format", "cleave fields"}, {"format_version", format_version}},
                         arrays);
  }
  // Where no thread can be had, the work is done when it is waited for.
  writing_ = std::async(std::launch::async | std::launch::deferred,
                        [this, path, arrays] { layout_->write_draft(path, arrays); });
}

void Series::finish_fields() {
  if (writing_.valid()) {
    publish_together(mesh_.comm, folder_ / names::fields_of(pending_.step), [&] { writing_.get(); });
    frames_.push_back(pending_);
  }
}

// What every step's grid shares. Not all of ParaView's readers follow references, so each repeats it.
std::string Series::grid_start() const {
  const std::string file = concat(names::mesh, ":/");
  const char* type_name = "Mixed";
  std::string cells;
  if (cell_types_.size() == 1) {
    type_name = reference_cell(cell_types_.front()).xdmf_name;
    cells = data_item(concat(mesh_.global_cells, ' ', corner_count(cell_types_.front())), "Int", 8,
                      file + "cells");
  } else {
    std::int64_t length = 0;
    for (const CellType type : cell_types_) {
      length += static_cast<std::int64_t>(cell_counts_[static_cast<int>(type)]) * (1 + corner_count(type));
    }
    cells = data_item(concat(length), "Int", 8, file + "mixed_cells");
  }
  return concat(R"(    <Topology TopologyType=")", type_name, R"(" NumberOfElements=")", mesh_.global_cells,
                R"(">)", cells, "</Topology>\n", R"(    <Geometry GeometryType="XYZ">)",
                data_item(concat(mesh_.global_nodes, " 3"), "Float", 8, file + "nodes"), "</Geometry>\n",
                attribute("region", "Scalar", "Cell",
                          data_item(concat(mesh_.global_cells), "Int", 8, file + "region")));
}

void Series::write_index() const {
  on_first_rank(mesh_.comm, [&] {
    if (frames_.empty()) {  // ParaView's readers fail on an empty series
      remove_file(folder_ / names::series);
      return;
    }
    // One step's grid, with @ where the name of its file goes.
    const std::string nodes = std::to_string(mesh_.global_nodes);
    const std::string cells = std::to_string(mesh_.global_cells);
    const std::string grid =
        grid_start() +
        attribute("displacement", "Vector", "Node", data_item(nodes + " 3", "Float", 8, "@:/displacement")) +
        attribute("phase_field", "Scalar", "Node", data_item(nodes, "Float", 8, "@:/phase_field")) +
        attribute("stress", "Matrix", "Cell", data_item(cells + " 6", "Float", 4, "@:/stress")) +
        attribute("history", "Scalar", "Cell", data_item(cells, "Float", 4, "@:/history")) + "  </Grid>\n";

    std::string text =
        concat("<?xml version=\"1.0\"?>\n<Xdmf Version=\"3.0\">\n<Domain>\n",
               R"(<Information Name="cleave_format_version" Value=")", format_version, "\"/>\n",
               R"(<Grid Name="solution" GridType="Collection" CollectionType="Temporal">)", '\n');
    replace_file(folder_ / names::series, [&](const File& draft) {
      for (const Frame& frame : frames_) {
        text += "  <Grid Name=\"solution\" GridType=\"Uniform\">\n    <Time Value=\"" + number_text(frame.t) +
                "\"/>\n";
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
  });
}

}  // namespace cleave

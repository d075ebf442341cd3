#include "cleave/loading/file_data.hpp"

#include <algorithm>
#include <bit>

#include "cleave/base/text.hpp"
#include "cleave/base/words.hpp"
#include "cleave/fem/placement.hpp"
#include "cleave/formats/check_model.hpp"
#include "cleave/formats/msh_data.hpp"
#include "cleave/mesh/box_tree.hpp"
#include "cleave/petsc/exchange.hpp"

namespace cleave {
namespace {

constexpr double no_value = std::numeric_limits<double>::quiet_NaN();

// Each name, with the first formula that uses it.
std::map<std::string, const Expression*> fields_used(const Problem& problem) {
  std::map<std::string, const Expression*> used;
  for (std::size_t material = 0; material <= problem.regions.size(); ++material) {
    for (const MaterialValue& given : formulas_of(problem, material)) {
      for (const std::string& name : given.value.fields()) {
        used.try_emplace(name, &given.value);
      }
    }
  }
  return used;
}

class FileData : public DataFields {
 public:
  FileData(MPI_Comm comm, const Problem& problem) : comm_(comm) {
    for (const auto& [name, formula] : fields_used(problem)) {
      names_.push_back(name);
    }
    on_first_rank(comm, [&] { read(problem); });
    broadcast(comm, checksum_);
  }

  [[nodiscard]] const Words& names() const override { return names_; }
  [[nodiscard]] const std::string& checksum() const override { return checksum_; }

  [[nodiscard]] std::vector<double> at(std::span<const Point> points) const override {
    struct Question {
      Point point;
      std::size_t field;
    };
    std::vector<Question> questions;
    for (const Point& point : points) {
      for (std::size_t field = 0; field < names_.size(); ++field) {
        questions.push_back({point, field});
      }
    }
    Found found;
    return ask_first_rank(comm_, questions, [&](const Question& question) {
      found = question.field == 0 ? find(question.point) : found;
      return value_of(fields_[question.field], found);
    });
  }

 private:
  struct Values {
    bool is_nodal;
    std::vector<double> entries;  // for each node or cell
  };

  struct Found {
    int cell = -1;
    Placement placement{std::numeric_limits<double>::infinity(), {}};
  };

  void read(const Problem& problem) {
    const std::string file = problem.mesh.string();
    Words repeated_notices;
    GmshModel model = read_msh(file, Detail::shape);
    scale_nodes(model, problem.mesh_scale);
    WholeMesh whole = check_model(file, std::move(model), repeated_notices);
    const MshData data = read_msh_data(file, names_);
    std::uint64_t hash = 0;
    for (const auto& [name, formula] : fields_used(problem)) {
      if (!data.wanted.contains(name)) {
        refuse(formula->origin(),
               concat(in_quotes(name),
                      " is unknown: a material's formula has x, y, z, pi and the mesh's data fields. ",
                      problem.mesh.filename().string(), " has ",
                      data.all_names.empty() ? "no $NodeData or $ElementData" : join(data.all_names, ", "),
                      "."));
      }
      const MshField& field = data.wanted.at(name);
      Values& values = fields_.emplace_back(Values{field.is_nodal, {}});
      for (const std::uint64_t tag : field.is_nodal ? whole.node_tags : whole.cell_tags) {
        const auto given = field.values.find(tag);
        values.entries.push_back(given == field.values.end() ? no_value : given->second);
        hash = scramble(hash ^ std::bit_cast<std::uint64_t>(values.entries.back()));
      }
    }
    checksum_ = concat(std::hex, hash);
    mesh_.dimension = whole.dimension;
    mesh_.coordinates = std::move(whole.coordinates);
    mesh_.cells = std::move(whole.cells);
    std::vector<Bounds> boxes(mesh_.cells.size());
    for (std::size_t cell = 0; cell < boxes.size(); ++cell) {
      for (const int node : mesh_.cells[cell].corners()) {
        boxes[cell].include(mesh_.coordinates[node]);
      }
    }
    tree_ = BoxTree(boxes);
  }

  // Refinement towards a curved boundary makes cells beyond those of the file. They go by the nearest.
  [[nodiscard]] Found find(Point point) const {
    point[2] = mesh_.dimension == 2 ? mesh_.coordinates[0][2] : point[2];
    Found best;
    for (const double reach : {Placement::round_off, 0.5}) {
      for (const int cell : tree_.around(point, reach)) {
        std::optional<Placement> placement = place_in(mesh_, mesh_.cells[cell], point);
        if (placement && placement->outside < best.placement.outside) {
          best = {cell, *std::move(placement)};
        }
        if (best.placement.outside == 0) {
          return best;
        }
      }
    }
    return best;
  }

  // Never beyond the range of the cell's own values.
  static double value_of(const Values& field, const Found& found) {
    if (found.cell < 0 || !field.is_nodal) {
      return found.cell < 0 ? no_value : field.entries[found.cell];
    }
    double sum = 0;
    double weights = 0;
    for (const auto& [node, weight] : found.placement.location) {
      sum += std::max(weight, 0.0) * field.entries[node];
      weights += std::max(weight, 0.0);
    }
    return sum / weights;
  }

  MPI_Comm comm_;
  Words names_;
  std::string checksum_;
  Mesh mesh_;  // only its nodes and cells
  BoxTree tree_;
  std::vector<Values> fields_;
};

}  // namespace

std::shared_ptr<const DataFields> load_data_fields(MPI_Comm comm, const Problem& problem) {
  return fields_used(problem).empty() ? nullptr : std::make_shared<const FileData>(comm, problem);
}

}  // namespace cleave

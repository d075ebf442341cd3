#include "cleave/meshing/cad.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cstdio>
#include <iomanip>
#include <map>
#include <set>

#include "cleave/base/text.hpp"
#include "cleave/base/words.hpp"
#include "cleave/meshing/cad_places.hpp"
#include "cleave/meshing/cad_sewing.hpp"
#include "cleave/meshing/gmsh_library.hpp"
#include "cleave/meshing/trial.hpp"

namespace cleave {
namespace {

constexpr double cells_along_part = 20;
constexpr double cells_around_hole = 16;

// Silences stdout, where the CAD kernel prints its statistics in colour.
class MutedStdout {
 public:
  MutedStdout() {
    static_cast<void>(std::fflush(stdout));
    const int nowhere = open("/dev/null", O_WRONLY);
    dup2(nowhere, STDOUT_FILENO);
    close(nowhere);
  }
  MutedStdout(const MutedStdout&) = delete;
  MutedStdout& operator=(const MutedStdout&) = delete;
  ~MutedStdout() {
    static_cast<void>(std::fflush(stdout));
    dup2(kept_, STDOUT_FILENO);
    close(kept_);
  }

 private:
  int kept_ = dup(STDOUT_FILENO);
};

// The kernel pads its boxes by 1e-7.
bool is_flat_across(const std::array<Point, 2>& box, int axis) {
  return box[1][axis] - box[0][axis] <= 1e-6 * longest_side(box) + 3e-7;
}

// Returns the last part of a name such as "Shapes/frame/bolt", skipping the parts that the exporter invented.
std::string meaningful_name(std::string_view path) {
  Words names = split(path, '/');
  std::erase_if(names, [](const std::string& name) {
    return is_one_of(lower(trim(name)), {"", "shapes", "solid", "compound", "shell", "face", "none"}) ||
           name.starts_with("Open CASCADE") || name.starts_with("=>") || to_number(name);
  });
  return names.empty() ? "" : names.back();
}

std::string name_in_file(int dimension, int entity) {
  GmshArray<char> path;
  call_gmsh(GMSH(gmshModelGetEntityName), dimension, entity, &path.data);
  return meaningful_name(path.data);
}

}  // namespace

CadPart::CadPart(std::string file, double scale, const std::function<void(int)>& check)
    : file_(std::move(file)), scale_(scale) {
  const FileFormat format = file_format(file_).value();
  unit_ = read_cad_unit(file_, format);
  set_gmsh_option("Mesh.ScalingFactor", scale / unit_.millimetres);
  const MutedStdout muted;
  import(format, check);
  const StepContents contents = format == FileFormat::step ? read_step_contents(file_) : StepContents{};
  check_other_files(contents.other_files);
  find_solids();
  name_bodies(contents.bodies);
  remove_loose_entities();
  if (solids_.size() > 1) {
    join_solids(check);
  }
}

void CadPart::import(FileFormat format, const std::function<void(int)>& check) const {
  const bool is_brep = format == FileFormat::brep;
  const char* name = is_brep ? "brep" : format == FileFormat::step ? "step" : "iges";
  const auto read = [&] {
    GmshArray<int> unused;
    int error = 0;
    GMSH(gmshModelOccImportShapes)
    (file_.c_str(), &unused.data, &unused.size, /*highestDimOnly=*/0, name, &error);
    if (error == 0) {
      GMSH(gmshModelOccSynchronize)(&error);
    }
    return error;
  };
  // The kernel trusts these files, and a BREP that is damaged can hold it for ever.
  const double megabytes = static_cast<double>(std::filesystem::file_size(file_)) / 1e6;
  if (is_brep && run_in_child_process(5 + 5 * megabytes, read).ending == Trial::Ending::out_of_time) {
    refuse(file_,
           "OpenCASCADE fails on this file: it is damaged, or was cut short. Copy or export it again.");
  }
  check(read());
}

// The parts of an assembly may stand in other files. A file may also refer to drawings and the like.
void CadPart::check_other_files(const Words& names) {
  const auto sentence = [](const Words& files) {
    return concat("the assembly keeps its parts in other files (external references), such as ",
                  in_quotes(files[0]));
  };
  const char* cure = "Export the assembly as one STEP file, without external references.";
  if (!names.empty() && gmsh_entities(2).empty()) {
    refuse(file_, concat(sentence(names), ", and holds no solids itself. ", cure));
  }
  Words missing;
  std::ranges::copy_if(names, std::back_inserter(missing), [&](const std::string& name) {
    std::error_code error;
    return file_format(name) == FileFormat::step && std::filesystem::path(file_).filename() != name &&
           !std::filesystem::exists(std::filesystem::path(file_).parent_path() / name, error);
  });
  if (!missing.empty()) {
    notices_.push_back(
        concat(file_, ": ", sentence(missing), ", which is missing. So the body may lack parts. ", cure));
  }
}

// Gmsh gives the name of a product with several bodies to at most one of them, and drops their own names.
void CadPart::name_bodies(const std::vector<StepBody>& bodies) {
  std::set<std::string> lone_products;
  for (const StepBody& body : bodies) {
    if (!body.has_siblings) {
      lone_products.insert(body.product);
    }
  }
  // The bodies must be in the order of the solids. The kernel may merge a few faces, and a cavity adds its
  // own.
  bool match = dimension_ == 3 && bodies.size() == solids_.size();
  for (std::size_t i = 0; match && i < bodies.size(); ++i) {
    const std::string& name = solids_[i].name;
    const bool is_another =
        !name.empty() && name != bodies[i].product && name != bodies[i].name && lone_products.contains(name);
    const bool has_its_faces = 5 * std::ssize(gmsh_boundary(3, solids_[i].pieces[0])) >= 4L * bodies[i].faces;
    match = !bodies[i].has_siblings || (has_its_faces && !is_another);
  }
  for (std::size_t i = 0; i < bodies.size(); ++i) {
    const std::string product = meaningful_name(bodies[i].product);
    const std::string name = meaningful_name(bodies[i].name);
    if (bodies[i].has_siblings && match) {
      solids_[i].name = name == product ? "" : name;
      solids_[i].product = product;
    } else if (bodies[i].has_siblings) {  // No name is better than one that holds a part of the product.
      for (Solid& solid : solids_) {
        solid.name = solid.name == product ? "" : solid.name;
      }
    }
  }
}

void CadPart::find_solids() {
  if (gmsh_entities(2).empty()) {
    refuse(file_,
           concat("Gmsh ", gmsh_version(), " finds no solids or faces in the file, so there are no cells. ",
                  "Export the part itself as STEP, and not its sketch, its wireframe or its facets."));
  }
  const auto box = gmsh_box(-1, -1);
  if (gmsh_entities(3).empty() && is_flat_across(box, 2)) {
    dimension_ = 2;
  } else if (gmsh_entities(3).empty()) {
    if (is_flat_across(box, 0) || is_flat_across(box, 1)) {
      refuse(file_,
             "the part is flat, but not in a plane z = constant, as a 2D part must be. Rotate it there.");
    }
    if (!sew_faces_into_solids()) {
      refuse(file_,
             "the file holds faces that do not close into separate solids, and cleave has no shell elements. "
             "Export the part as a solid, in STEP.");
    }
    notices_.push_back(concat(file_, ": the file holds faces and no solid. They were sewn into ",
                              counted(std::ssize(gmsh_entities(3)), "solid"), "."));
  }
  for (const int entity : gmsh_entities(dimension_)) {
    solids_.push_back({name_in_file(dimension_, entity), {entity}});
  }
}

// Removes sketches, axes and construction surfaces, which would otherwise be meshed too.
void CadPart::remove_loose_entities() {
  for (int dimension = dimension_ - 1; dimension >= 0; --dimension) {
    std::vector<int> loose = gmsh_entities(dimension);
    std::erase_if(loose, [&](int entity) { return !gmsh_owners(dimension, entity).empty(); });
    if (loose.empty()) {
      continue;
    }
    if (dimension == 2) {
      notices_.push_back(
          concat(file_, ": passed over ", counted(std::ssize(loose), "face"), " of no solid."));
    }
    remove_from_cad(dimension, loose);
  }
}

// Joins the solids that touch, which would otherwise have a slit between them.
void CadPart::join_solids(const std::function<void(int)>& check) {
  // This tolerance closes the gaps that come from rounding.
  set_gmsh_option("Geometry.ToleranceBoolean", 1e-6 * longest_side(gmsh_box(-1, -1)));
  std::vector<int> pairs = with_dimension(dimension_, gmsh_entities(dimension_));
  GmshArray<int> unused;
  GmshArray<int*> pieces;
  GmshArray<std::size_t> lengths;
  int error = 0;
  GMSH(gmshModelOccFragment)
  (pairs.data(), 2, pairs.data() + 2, pairs.size() - 2, &unused.data, &unused.size, &pieces.data,
   &lengths.data, &pieces.size, /*tag=*/-1, /*removeObject=*/1, /*removeTool=*/1, &error);
  check(error);
  synchronise_cad();
  std::map<int, std::set<int>> solids_of;  // It maps each piece to the solids that contain it.
  for (std::size_t i = 0; i < pieces.size; ++i) {
    Solid& solid = solids_.at(i);
    solid.pieces.clear();
    for (std::size_t k = 1; k < lengths.data[i]; k += 2) {
      solid.pieces.push_back(pieces.data[i][k]);
      solids_of[pieces.data[i][k]].insert(static_cast<int>(i) + 1);
    }
  }
  std::set<int> touching;
  for (const int face : gmsh_entities(dimension_ - 1)) {
    std::set<int> beside;
    for (const int piece : gmsh_owners(dimension_ - 1, face)) {
      beside.insert(solids_of[piece].begin(), solids_of[piece].end());
    }
    if (beside.size() > 1) {
      touching.merge(beside);
    }
  }
  const char* noun = dimension_ == 3 ? "solids" : "faces";
  if (!touching.empty()) {
    notices_.push_back(
        concat(file_, ": ", touching.size(), " of its ", solids_.size(), " ", noun,
               " touch, and were joined: they are bonded where they meet, and cannot slide or lift off."));
  }
  const auto shared =
      std::ranges::find_if(solids_of, [](const auto& entry) { return entry.second.size() > 1; });
  if (shared != solids_of.end()) {
    notices_.push_back(concat(file_, ": the ", noun, " ", *shared->second.begin(), " and ",
                              *shared->second.rbegin(),
                              " overlap. What they share is meshed once, and is in the groups of both."));
  }
}

double CadPart::choose_sizes(std::optional<double> size) const {
  const double usual = cad_longest_side() / cells_along_part;
  const double largest = size ? *size * unit_.millimetres / scale_ : usual;
  set_gmsh_option("Mesh.MeshSizeMax", largest);
  set_gmsh_option("Mesh.MeshSizeMin", std::min(largest, usual) / 10);
  set_gmsh_option("Mesh.MeshSizeFromCurvature", cells_around_hole);
  set_gmsh_option("Mesh.LcIntegrationPrecision", 1e-4);  // The default takes minutes on splines.

  // Gmsh makes this many triangles in a square, and tetrahedra in a cube, whose side is the size.
  constexpr std::array density{0.0, 0.0, 2.3, 4.5};
  double cells = 0;
  for (int dimension = 2; dimension <= dimension_; ++dimension) {
    for (const int entity : gmsh_entities(dimension)) {
      cells += density[dimension] * cad_measure(dimension, entity) / std::pow(largest, dimension);
    }
  }
  return cells;
}

std::string CadPart::unit_statement() const {
  return scale_ == 1 ? unit_.statement : concat(unit_.statement, ", times ", scale_, " (-mesh_scale)");
}

void CadPart::add_groups(GmshModel& model, std::vector<std::string>& notices) const {
  std::map<std::pair<int, int>, std::vector<int>> groups_of;  // It maps each entity to its groups.
  const CadPlaces places(model);
  const auto add = [&](int dimension, int number, const std::string& name, const std::vector<int>& entities) {
    model.group_names[{dimension, number}] = name;
    model.group_remarks[{dimension, number}] = places.describe(dimension, entities);
    for (const int entity : entities) {
      groups_of[{dimension, entity}].push_back(number);
    }
  };
  std::map<std::string, std::set<int>> products;
  for (int number = 1; number <= std::ssize(solids_); ++number) {
    const Solid& solid = solids_[number - 1];
    if (solid.pieces.empty() || std::ranges::any_of(solid.pieces, [&](int piece) {
          return gmsh_element_count(dimension_, piece) == 0;
        })) {
      refuse(file_, concat("Gmsh made no cells in ", dimension_ == 3 ? "solid " : "face ", number,
                           ". Try a smaller -mesh_size, or heal the part in the CAD program."));
    }
    add(dimension_, number, solid.name, solid.pieces);
    if (!solid.product.empty()) {
      products[solid.product].insert(solid.pieces.begin(), solid.pieces.end());
    }
  }
  int last_number = static_cast<int>(solids_.size());
  for (const auto& [name, pieces] : products) {
    add(dimension_, ++last_number, name, {pieces.begin(), pieces.end()});
  }
  for (const int face : gmsh_entities(dimension_ - 1)) {
    if (gmsh_element_count(dimension_ - 1, face) > 0) {
      add(dimension_ - 1, face, "", {face});
    }
  }
  for (ElementBlock& block : model.blocks) {
    block.groups = groups_of[{block.type.dimension, block.entity}];
  }
  notices.push_back(concat(file_, ": ", unit_statement(), ": the part measures ", places.sides(),
                           ". Give the material and the loads in units to match. Cells are of size ",
                           std::setprecision(4), gmsh_option("Mesh.MeshSizeMax") * gmsh_scale(),
                           " (-mesh_size), and finer around holes."));
  notices.insert(notices.end(), notices_.begin(), notices_.end());
}

}  // namespace cleave

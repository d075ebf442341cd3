// Meshing a .geo or a CAD file with the Gmsh SDK.
#include <dlfcn.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdio>
#include <cstdlib>
#include <iomanip>
#include <limits>
#include <utility>

#include "cleave/base/text.hpp"
#include "cleave/base/words.hpp"
#include "cleave/mesh/cad.hpp"
#include "cleave/mesh/cell_estimate.hpp"
#include "cleave/mesh/geo_script.hpp"
#include "cleave/mesh/geo_text.hpp"
#include "cleave/mesh/gmsh_library.hpp"
#include "cleave/mesh/meshing_progress.hpp"

namespace cleave {

void* gmsh_symbol(const char* name) {
  static void* const library = [] {
    const std::string versioned = concat("libgmsh.so.", GMSH_API_VERSION_MAJOR, ".", GMSH_API_VERSION_MINOR);
    const std::string beside = concat(CLEAVE_GMSH_DIRECTORY, "/", versioned);
    for (const std::string& path : {beside, versioned}) {
      if (void* handle = dlopen(path.c_str(), RTLD_LAZY | RTLD_LOCAL)) {
        return handle;
      }
    }
    throw Error(ExitStatus::failure, concat("meshing a geometry needs Gmsh's library: ", dlerror(),
                                            ". Install it, or give a .msh file."));
  }();
  void* symbol = dlsym(library, name);
  if (symbol == nullptr) {
    throw Error(ExitStatus::failure, concat("Gmsh's library lacks ", name, ". Build cleave again."));
  }
  return symbol;
}

namespace {

// Gmsh ends the process on a script's `Exit`, which must not pass for a finished run.
const char* running_script = nullptr;

void report_exit() {
  if (running_script != nullptr) {
    static_cast<void>(
        std::fprintf(stderr, "cleave: error: %s: the script ended the program. Remove its `Exit` command.\n",
                     running_script));
    std::_Exit(static_cast<int>(ExitStatus::bad_input));
  }
}

class GmshSession {
 public:
  GmshSession(std::string file, MeshOptions options) : file_(std::move(file)), options_(std::move(options)) {
    std::vector<std::string> words{"cleave"};
    for (const auto& [name, value] : options_.parameters) {
      std::array<char, 32> digits{};
      std::to_chars(digits.data(), digits.data() + digits.size() - 1, value);
      words.insert(words.end(), {"-setnumber", name, digits.data()});
    }
    std::vector<char*> argv(words.size() + 1);
    std::ranges::transform(words, argv.begin(), [](std::string& word) { return word.data(); });
    const auto argc = static_cast<int>(words.size());
#if GMSH_API_VERSION_MAJOR == 4 && GMSH_API_VERSION_MINOR < 9
    call_gmsh(GMSH(gmshInitialize), argc, argv.data(), /*readConfigFiles=*/0);
#else
    call_gmsh(GMSH(gmshInitialize), argc, argv.data(), /*readConfigFiles=*/0, /*run=*/0);
#endif
    set_gmsh_option("General.Terminal", 0);
    set_gmsh_option("General.Verbosity", 2);
    set_gmsh_option("General.AbortOnError",
                    0);  // an exception from Gmsh's parallel regions would end the process
    call_gmsh(GMSH(gmshLoggerStart));
    static const bool registered = std::atexit(report_exit) == 0;
    running_script = registered ? file_.c_str() : nullptr;
  }
  GmshSession(const GmshSession&) = delete;
  GmshSession& operator=(const GmshSession&) = delete;
  ~GmshSession() {
    end_script();
    int error = 0;
    finalize_(&error);
  }

  // From here on Gmsh only answers questions, and the log would grow without a reader.
  void end_script() {
    running_script = nullptr;
    script_.reset();
    int error = 0;
    if (std::exchange(logging_, false)) {
      stop_logger_(&error);
    }
  }

  void open(bool is_first_run) {
    if (!cad_format(file_)) {
      run_script(is_first_run);
      return;
    }
    const auto check_import = [&](int error) {
      check_log(error, concat("Gmsh ", gmsh_version(), " cannot read the part"),
                "Export it again from the CAD program, as STEP.");
    };
    cad_.emplace(file_, check_import);
  }

  void mesh(MeshingProgress& progress, Words& notices) {
    int error = 0;
    const int dimension = GMSH(gmshModelGetDimension)(&error);
    if (dimension < 2) {
      throw InputError(concat(file_, ": the script makes no surface or volume, so there are no cells. Close ",
                              "the outline with `Curve Loop` and `Plane Surface`."));
    }
    // A script may mesh by itself, and then work on the mesh.
    GmshArray<int> types;
    call_gmsh(GMSH(gmshModelMeshGetElementTypes), &types.data, &types.size, dimension, -1);
    if (types.size == 0) {
      const std::optional<double> cells = choose_sizes(dimension, notices);
      check_estimate(cells);
      progress.follow_mesher(cells > 1e5 ? cells : std::nullopt);  // of fewer, most may be at small features
      mesh_on_one_thread();
      GMSH(gmshModelMeshGenerate)(dimension, &error);
    } else if (options_.size) {
      refuse("-mesh_size has no effect",
             file_ + " makes its own mesh. Remove its `Mesh` command, or the option.");
    }
    const Words warnings = check_log(error, "Gmsh cannot mesh the geometry",
                                     cad_ ? "Try a smaller -mesh_size, or heal the part in the CAD program."
                                          : "Open the file in Gmsh to repair it.");
    if (!warnings.empty()) {
      notices.push_back(concat(file_, ": Gmsh warns: ", warnings[0],
                               warnings.size() > 1 ? concat(" (and ", warnings.size() - 1, " more)") : ""));
    }
  }

  // Gmsh applies this only as it saves a mesh.
  static double scale() { return gmsh_option("Mesh.ScalingFactor"); }

  [[nodiscard]] GmshModel model(Detail detail, Words& notices) const {
    GmshModel model;
    model.detail = detail;
    add_nodes(model);
    GmshArray<int> entities;
    call_gmsh(GMSH(gmshModelGetEntities), &entities.data, &entities.size, -1);
    for (std::size_t i = 0; i < entities.size; i += 2) {
      add_entity(entities.data[i], entities.data[i + 1], model);
    }
    if (cad_) {
      cad_->add_groups(model, notices);
    } else {
      note_groups_of_nothing(model, notices);
    }
    return model;
  }

 private:
  // Returns about how many cells that makes, if it is known.
  std::optional<double> choose_sizes(int dimension, Words& notices) const {
    if (cad_) {
      return cad_->choose_sizes(options_.size);
    }
    if (options_.size) {
      impose_size(*options_.size / std::abs(scale()));
      if (script_->says("Transfinite") || script_->says("Layers")) {
        notices.push_back(concat(file_,
                                 ": -mesh_size does not change the counts of cells that the script fixes ",
                                 "with `Transfinite` or `Layers`."));
      }
    }
    return estimate_cells(dimension, traits());
  }

  // Gmsh keeps the name of a group that holds nothing, but does not list it. Its number follows the others'.
  void note_groups_of_nothing(const GmshModel& model, Words& notices) const {
    std::set<int> numbers;
    const auto add_numbers_after = [&](int number) {
      for (int step = 1; step <= 20 && number < std::numeric_limits<int>::max() - step; ++step) {
        numbers.insert(number + step);
      }
    };
    add_numbers_after(0);
    for (const auto& [key, name] : model.group_names) {
      add_numbers_after(key.second);
    }
    for (const int number : numbers) {
      for (int dimension = 0; dimension < 4; ++dimension) {
        GmshArray<char> name;
        call_gmsh(GMSH(gmshModelGetPhysicalName), dimension, number, &name.data);
        if (*name.data != 0 && !model.group_names.contains({dimension, number})) {
          notices.push_back(
              concat(file_, ": the group ", in_quotes(name.data), " is empty, so the mesh lacks it: ",
                     "its `Physical` line lists nothing that exists. A Boolean operation may have ",
                     "changed the numbers, or a BoundingBox may be too tight."));
        }
      }
    }
  }

  // What the script says of sizes gives way, but for its fields, which refine where the user chose to.
  void impose_size(double size) const {
    set_gmsh_option("Mesh.MeshSizeFromPoints", 0);
    set_gmsh_option("Mesh.MeshSizeFactor", 1);
    set_gmsh_option("Mesh.MeshSizeMin",
                    script_->says("Background") ? std::min(gmsh_option("Mesh.MeshSizeMin"), size) : 0);
    set_gmsh_option("Mesh.MeshSizeMax", size);
  }

  [[nodiscard]] MeshingTraits traits() const {
    return {script_->says("Background"), script_->says("Layers")};
  }

  void check_estimate(std::optional<double> cells) const {
    if (cells > max_mesh_elements) {
      refuse(file_, concat("the mesh would have about ", std::setprecision(2), *cells,
                           " cells, and the limit is ", max_mesh_elements, ". Check the units of ",
                           options_.size ? "-mesh_size" : "the script's cell sizes and counts",
                           cad_ ? " (" + cad_->unit().statement + ")" : "",
                           ", or start coarse and let -refine find where cells must be small."));
    }
  }

  void run_script(bool is_first_run) {
    script_.emplace(file_);
    const std::string whole = script_->whole();
    if (const auto opening = is_first_run ? script_->before_meshing() : std::nullopt) {
      check_estimate(estimate_cells(opening->dimension, traits(), opening->file));
    }
    set_gmsh_option("General.Verbosity", 4);  // so that the log names the files that are read
    int error = 0;
    GMSH(gmshOpen)(whole.c_str(), &error);
    set_gmsh_option("General.Verbosity", 2);
    check_included_scripts();
    check_log(
        error, concat("Gmsh ", gmsh_version(), " cannot run the script"),
        "If it was written for another version of Gmsh, it may need a newer one: mesh it there, and give "
        "-mesh the .msh. Otherwise open it in Gmsh to repair it.");
  }

  // A script may compute the name of another, which only then is known.
  void check_included_scripts() const {
    constexpr std::string_view start = "Info: Reading '";
    constexpr std::string_view end = "'...";
    for (const std::string& line : log()) {
      if (line.starts_with(start) && line.ends_with(end)) {
        const std::filesystem::path file = line.substr(start.size(), line.size() - start.size() - end.size());
        if (is_one_of(lower(file.extension().string()),
                      {".geo", ".inc", ".txt", ".dat", ".pro", ".par", ""})) {
          require_whole_script(file);
        }
      }
    }
  }

  static Words log() {
    GmshArray<char*> lines;
    call_gmsh(GMSH(gmshLoggerGet), &lines.data, &lines.size);
    return {lines.data, lines.data + lines.size};
  }

  // Throws Gmsh's first error, which the others follow from. Returns its warnings.
  Words check_log(int error, const std::string& failure, const char* cure) const {
    Words warnings;
    for (const std::string& line : log()) {
      if (!line.starts_with("Error") && !line.starts_with("Warning")) {
        continue;
      }
      std::string text = line.substr(std::min(line.find(": ") + 2, line.size()));
      text = script_ ? script_->in_users_terms(text) : text;
      if (line.starts_with("Error")) {
        const bool is_renamed = text.find("Unknown option 'Sampling'") != std::string::npos;
        refuse(file_,
               concat(failure, ": ", text, is_renamed ? " (here it is `NumPointsPerCurve`). " : ". ", cure));
      }
      warnings.push_back(text);
    }
    if (error != 0) {
      refuse(file_, concat(failure, ". ", cure));
    }
    return warnings;
  }

  static void add_nodes(GmshModel& model) {
    GmshArray<std::size_t> tags;
    GmshArray<double> xyz;
    GmshArray<double> unused;
    call_gmsh(GMSH(gmshModelMeshGetNodes), &tags.data, &tags.size, &xyz.data, &xyz.size, &unused.data,
              &unused.size, -1, -1, /*includeBoundary=*/0, /*returnParametricCoord=*/0);
    std::ranges::transform(xyz.items(), xyz.data, [factor = scale()](double x) { return factor * x; });
    model.nodes.reserve(tags.size);
    for (std::size_t i = 0; i < tags.size; ++i) {
      model.nodes.push_back({tags.data[i], {xyz.data[3 * i], xyz.data[3 * i + 1], xyz.data[3 * i + 2]}});
    }
  }

  void add_entity(int dimension, int entity, GmshModel& model) const {
    model.geometry_dimension = std::max(model.geometry_dimension, dimension);
    GmshArray<int> signed_groups;
    call_gmsh(GMSH(gmshModelGetPhysicalGroupsForEntity), dimension, entity, &signed_groups.data,
              &signed_groups.size);
    std::vector<int> groups;
    for (const int group : signed_groups.items()) {
      groups.push_back(std::abs(group));
      GmshArray<char> name;
      call_gmsh(GMSH(gmshModelGetPhysicalName), dimension, groups.back(), &name.data);
      model.group_names[{dimension, groups.back()}] = name.data;
    }
    GmshArray<int> types;
    call_gmsh(GMSH(gmshModelMeshGetElementTypes), &types.data, &types.size, dimension, entity);
    for (const int gmsh_type : types.items()) {
      const auto type = element_type(gmsh_type);
      if (!type) {
        throw InputError(concat(file_, ": ", unsupported_element(gmsh_type)));
      }
      GmshArray<std::size_t> tags;
      GmshArray<std::size_t> nodes;
      call_gmsh(GMSH(gmshModelMeshGetElementsByType), gmsh_type, &tags.data, &tags.size, &nodes.data,
                &nodes.size, entity, /*task=*/std::size_t{0}, /*numTasks=*/std::size_t{1});
      ElementBlock block{*type, groups, {tags.data, tags.data + tags.size}, {}, {}, entity};
      const int kept = model.detail == Detail::shape ? type->edge_nodes() : 0;
      block.corners.reserve(tags.size * type->corners);
      for (std::size_t first = 0; first < nodes.size; first += type->nodes) {
        const std::size_t* inner = nodes.data + first + type->corners;
        block.corners.insert(block.corners.end(), inner - type->corners, inner);
        block.edge_nodes.insert(block.edge_nodes.end(), inner, inner + kept);
      }
      model.blocks.push_back(std::move(block));
    }
  }

  std::string file_;
  MeshOptions options_;
  std::optional<GeoFiles> script_;  // one of these two
  std::optional<CadPart> cad_;
  bool logging_ = true;
  decltype(&gmshLoggerStop) stop_logger_ = GMSH(gmshLoggerStop);
  decltype(&gmshFinalize) finalize_ = GMSH(gmshFinalize);
};

// Gmsh has one state for the whole process. The script that opened it closes it, or else the next to open it.
// It is not destroyed at `exit`, when Gmsh's own static objects may be gone.
std::optional<GmshSession>& session = *new std::optional<GmshSession>;
const GeoScript* session_owner = nullptr;

void end_session() {
  session.reset();
  session_owner = nullptr;
}

void begin_session(const GeoScript& owner, const std::string& file, const MeshOptions& options) {
  end_session();
  session.emplace(file, options);
  session_owner = &owner;
}

// Gmsh itself would leave such cells out of a .msh, so the user may not expect them.
void note_ungrouped_cells(const std::string& file, const GmshModel& model,
                          std::vector<std::string>& notices) {
  std::size_t grouped = 0;
  std::size_t ungrouped = 0;
  for (const ElementBlock& block : model.blocks) {
    if (block.type.dimension == model.geometry_dimension) {
      (block.groups.empty() ? ungrouped : grouped) += block.tags.size();
    }
  }
  if (grouped > 0 && ungrouped > 0) {
    notices.push_back(concat(file, ": ", ungrouped, " of ", grouped + ungrouped,
                             " cells are in no physical group. They are part of the body all the same; ",
                             "`Delete` in the script what is not."));
  }
}

}  // namespace

GeoScript::GeoScript(std::string file, MeshOptions options)
    : file_(std::move(file)), options_(std::move(options)) {}

GeoScript::~GeoScript() {
  if (session_owner == this) {
    end_session();
  }
}

GmshModel GeoScript::mesh(Detail detail, std::vector<std::string>& notices) {
  check_geo_parameters(file_, options_.parameters);
  written_ = std::filesystem::last_write_time(file_);
  begin_session(*this, file_, options_);
  MeshingProgress progress(file_);
  session->open(/*is_first_run=*/true);
  session->mesh(progress, notices);
  GmshModel model = session->model(detail, notices);
  scale_ = GmshSession::scale();
  session->end_script();
  note_ungrouped_cells(file_, model, notices);
  return model;
}

bool GeoScript::make_current() {
  std::error_code error;
  if (session_owner != this && !lost_) {
    lost_ = std::filesystem::last_write_time(file_, error) != written_;
    try {
      if (!lost_) {
        begin_session(*this, file_, options_);
        session->open(/*is_first_run=*/false);
        session->end_script();
      }
    } catch (const Error&) {
      end_session();
      lost_ = true;
    }
  }
  return !lost_;
}

}  // namespace cleave

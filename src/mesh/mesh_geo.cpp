// Meshing a .geo with the Gmsh SDK.
#include <dlfcn.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdio>
#include <cstdlib>
#include <utility>

#include "cleave/base/text.hpp"
#include "cleave/mesh/geo_script.hpp"
#include "cleave/mesh/gmsh_library.hpp"
#include "cleave/petsc/error.hpp"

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
    throw Error(ExitStatus::failure, concat("meshing a .geo needs Gmsh's library: ", dlerror(),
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
  GmshSession(std::string file, const MeshParameters& parameters) : file_(std::move(file)) {
    std::vector<std::string> words{"cleave"};
    for (const auto& [name, value] : parameters) {
      std::array<char, 32> digits{};
      std::to_chars(digits.data(), digits.data() + digits.size() - 1, value);
      words.insert(words.end(), {"-setnumber", name, digits.data()});
    }
    std::vector<char*> argv(words.size() + 1);
    std::ranges::transform(words, argv.begin(), [](std::string& word) { return word.data(); });
    const auto argc = static_cast<int>(words.size());
#if GMSH_API_VERSION_MAJOR == 4 && GMSH_API_VERSION_MINOR < 9
    call(GMSH(gmshInitialize), argc, argv.data(), /*readConfigFiles=*/0);
#else
    call(GMSH(gmshInitialize), argc, argv.data(), /*readConfigFiles=*/0, /*run=*/0);
#endif
    set("General.Terminal", 0);
    set("General.Verbosity", 2);
    set("General.AbortOnError", 0);  // an exception from Gmsh's parallel regions would end the process
    call(GMSH(gmshLoggerStart));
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
    int error = 0;
    if (std::exchange(logging_, false)) {
      stop_logger_(&error);
    }
  }

  void run_script() const {
    int error = 0;
    GMSH(gmshOpen)(file_.c_str(), &error);
    check_log(error, "Gmsh cannot run the script");
  }

  void mesh(std::vector<std::string>& notices) {
    int error = 0;
    const int dimension = GMSH(gmshModelGetDimension)(&error);
    if (dimension < 2) {
      throw InputError(concat(file_, ": the script makes no surface or volume, so there are no cells. Close ",
                              "the outline with `Curve Loop` and `Plane Surface`."));
    }
    // A script may mesh by itself, and then work on the mesh.
    GmshArray<int> types;
    call(GMSH(gmshModelMeshGetElementTypes), &types.data, &types.size, dimension, -1);
    if (types.size == 0) {
      // Threads would make the mesh differ from run to run.
      for (const char* name :
           {"General.NumThreads", "Mesh.MaxNumThreads1D", "Mesh.MaxNumThreads2D", "Mesh.MaxNumThreads3D"}) {
        set(name, 1);
      }
      GMSH(gmshModelMeshGenerate)(dimension, &error);
    }
    const std::vector<std::string> warnings = check_log(error, "Gmsh cannot mesh the geometry");
    if (!warnings.empty()) {
      notices.push_back(concat(file_, ": Gmsh warns: ", warnings[0],
                               warnings.size() > 1 ? concat(" (and ", warnings.size() - 1, " more)") : ""));
    }
  }

  // Gmsh applies this only as it saves a mesh.
  [[nodiscard]] double scale() const {
    double factor = 1;
    call(GMSH(gmshOptionGetNumber), "Mesh.ScalingFactor", &factor);
    return factor;
  }

  [[nodiscard]] GmshModel model(Detail detail) const {
    GmshModel model;
    model.detail = detail;
    add_nodes(model);
    GmshArray<int> entities;
    call(GMSH(gmshModelGetEntities), &entities.data, &entities.size, -1);
    for (std::size_t i = 0; i < entities.size; i += 2) {
      add_entity(entities.data[i], entities.data[i + 1], model);
    }
    return model;
  }

 private:
  template <class Function, class... Arguments>
  void call(Function function, Arguments... arguments) const {
    int error = 0;
    function(arguments..., &error);
    if (error != 0) {
      throw Error(ExitStatus::failure, concat(file_, ": a call to Gmsh's library failed with code ", error));
    }
  }

  void set(const char* option, double value) const { call(GMSH(gmshOptionSetNumber), option, value); }

  // Throws Gmsh's first error, which the others follow from. Returns its warnings.
  std::vector<std::string> check_log(int error, const char* failure) const {
    GmshArray<char*> log;
    call(GMSH(gmshLoggerGet), &log.data, &log.size);
    std::vector<std::string> warnings;
    for (const std::string_view line : log.items()) {
      const std::string_view text = line.substr(std::min(line.find(": ") + 2, line.size()));
      if (line.starts_with("Error")) {
        throw InputError(concat(file_, ": ", failure, ": ", text, ". Open the file in Gmsh to repair it."));
      }
      if (line.starts_with("Warning")) {
        warnings.emplace_back(text);
      }
    }
    if (error != 0) {
      throw InputError(concat(file_, ": ", failure, ". Open the file in Gmsh to repair it."));
    }
    return warnings;
  }

  void add_nodes(GmshModel& model) const {
    GmshArray<std::size_t> tags;
    GmshArray<double> xyz;
    GmshArray<double> unused;
    call(GMSH(gmshModelMeshGetNodes), &tags.data, &tags.size, &xyz.data, &xyz.size, &unused.data,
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
    call(GMSH(gmshModelGetPhysicalGroupsForEntity), dimension, entity, &signed_groups.data,
         &signed_groups.size);
    std::vector<int> groups;
    for (const int group : signed_groups.items()) {
      groups.push_back(std::abs(group));
      GmshArray<char> name;
      call(GMSH(gmshModelGetPhysicalName), dimension, groups.back(), &name.data);
      model.group_names[{dimension, groups.back()}] = name.data;
    }
    GmshArray<int> types;
    call(GMSH(gmshModelMeshGetElementTypes), &types.data, &types.size, dimension, entity);
    for (const int gmsh_type : types.items()) {
      const auto type = element_type(gmsh_type);
      if (!type) {
        throw InputError(concat(file_, ": ", unsupported_element(gmsh_type)));
      }
      GmshArray<std::size_t> tags;
      GmshArray<std::size_t> nodes;
      call(GMSH(gmshModelMeshGetElementsByType), gmsh_type, &tags.data, &tags.size, &nodes.data, &nodes.size,
           entity, /*task=*/std::size_t{0}, /*numTasks=*/std::size_t{1});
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

void begin_session(const GeoScript& owner, const std::string& file, const MeshParameters& parameters) {
  end_session();
  session.emplace(file, parameters);
  session_owner = &owner;
  session->run_script();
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

GeoScript::GeoScript(std::string file, MeshParameters parameters)
    : file_(std::move(file)), parameters_(std::move(parameters)) {}

GeoScript::~GeoScript() {
  if (session_owner == this) {
    end_session();
  }
}

GmshModel GeoScript::mesh(Detail detail, std::vector<std::string>& notices) {
  check_geo_parameters(file_, parameters_);
  written_ = std::filesystem::last_write_time(file_);
  begin_session(*this, file_, parameters_);
  session->mesh(notices);
  GmshModel model = session->model(detail);
  scale_ = session->scale();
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
        begin_session(*this, file_, parameters_);
        session->end_script();
      }
    } catch (const Error&) {
      end_session();
      lost_ = true;
    }
  }
  return !lost_;
}

GmshModel mesh_geo(const std::string& file, const MeshParameters& parameters,
                   std::vector<std::string>& notices) {
  return GeoScript(file, parameters).mesh(Detail::corners, notices);
}

}  // namespace cleave

// Meshing a .geo or a CAD file with the Gmsh SDK.
#include "cleave/meshing/geo_script.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdio>
#include <cstdlib>
#include <iomanip>
#include <utility>

#include "cleave/base/text.hpp"
#include "cleave/base/words.hpp"
#include "cleave/formats/check_model.hpp"
#include "cleave/meshing/cad.hpp"
#include "cleave/meshing/cad_places.hpp"
#include "cleave/meshing/cad_retries.hpp"
#include "cleave/meshing/cell_estimate.hpp"
#include "cleave/meshing/child_mesher.hpp"
#include "cleave/meshing/geo_parameters.hpp"
#include "cleave/meshing/geo_text.hpp"
#include "cleave/meshing/gmsh_library.hpp"
#include "cleave/meshing/meshing_progress.hpp"
#include "cleave/meshing/open_model.hpp"

namespace cleave {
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
    // An exception from one of Gmsh's parallel regions would end the process.
    set_gmsh_option("General.AbortOnError", 0);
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
    if (!is_cad(file_)) {
      run_script(is_first_run);
      set_gmsh_option("Mesh.ScalingFactor", options_.scale * gmsh_scale());
      return;
    }
    const auto check_import = [&](int error) {
      check_log(error, concat("Gmsh ", gmsh_version(), " cannot read the part"),
                "Export it again from the CAD program, as STEP.");
    };
    cad_.emplace(file_, options_.scale, check_import);
  }

  GmshModel mesh_script(MeshingProgress& progress, Detail detail, Words& notices) {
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
      prepare_mesher(choose_sizes(dimension, notices), progress);
      GMSH(gmshModelMeshGenerate)(dimension, &error);
    } else if (options_.size) {
      refuse("-mesh_size has no effect",
             file_ + " makes its own mesh. Remove its `Mesh` command, or the option.");
    }
    check_mesher(error, "Open the file in Gmsh to repair it.", notices);
    GmshModel model = read_open_model(file_, detail);
    model.is_periodic = script_->says("Periodic");
    note_empty_groups(file_, model, notices);
    return model;
  }

  // Each attempt runs in a child process, because Gmsh may crash on a sound part.
  MeshedPart mesh_part(MeshingProgress& progress, Detail detail) {
    prepare_mesher(cad_->choose_sizes(options_.size), progress);
    if (!options_.takes_first_mesh) {
      allow_for_thin_bores();
    }
    std::string failure;
    std::optional<MeshedPart> best = attempt_part(detail, failure);
    if (best && (options_.takes_first_mesh || !has_folded_faces(*best))) {
      return *std::move(best);
    }
    CadRetries retries(cad_->dimension());
    while (retries.next(best ? std::optional(best->model.nodes.size()) : std::nullopt)) {
      std::string later_failure;
      std::optional<MeshedPart> part = attempt_part(detail, later_failure);
      if (!part) {
        continue;
      }
      part->notices.push_back(concat(file_, ": Gmsh needed more than one attempt to mesh the part. ",
                                     retries.change(), retries.suspect()));
      if (!has_folded_faces(*part)) {
        return *std::move(part);
      }
      if (!best) {
        best = std::move(part);
      }
    }
    if (best) {
      return *std::move(best);
    }
    throw InputError(failure + retries.suspect());
  }

 private:
  // Gmsh only warns if triangles on a face are turned over, though the face then has a wrong shape.
  static bool is_about_folds(const std::string& warning) {
    return warning.find("remain invalid") != std::string::npos;
  }
  static bool has_folded_faces(const MeshedPart& part) {
    return std::ranges::any_of(part.notices, is_about_folds);
  }

  void prepare_mesher(std::optional<double> cells, MeshingProgress& progress) const {
    check_estimate(cells);
    // A small estimate is not shown, because most cells may then lie at small features that it misses.
    progress.follow_mesher(cells > 1e5 ? cells : std::nullopt);
    mesh_on_one_thread();
  }

  void check_mesher(int error, const char* cure, Words& notices) const {
    const Words warnings = check_log(error, "Gmsh cannot mesh the geometry", cure);
    if (!warnings.empty()) {
      const auto fold = std::ranges::find_if(warnings, is_about_folds);
      notices.push_back(concat(file_, ": Gmsh warns: ", fold != warnings.end() ? *fold : warnings[0],
                               warnings.size() > 1 ? concat(" (and ", warnings.size() - 1, " more)") : ""));
    }
  }

  // Returns a sound mesh, or else sets `failure` to a message.
  std::optional<MeshedPart> attempt_part(Detail detail, std::string& failure) const {
    const char* cure = "Try a smaller -mesh_size, or heal the part in the CAD program.";
    const auto work = [&] {
      MeshedPart part;
      int error = 0;
      GMSH(gmshModelMeshGenerate)(cad_->dimension(), &error);
      check_mesher(error, cure, part.notices);
      part.model = read_open_model(file_, detail);
      cad_->add_groups(part.model, part.notices);
      Words repeated_notices;
      check_model(file_, part.model, repeated_notices);
      return part;
    };
    MeshingProgress::take_last_entity();
    try {
      if (std::optional<MeshedPart> part = mesh_in_child_process(work, /*may_print=*/false)) {
        return part;
      }
    } catch (const InputError& error) {
      failure = error.what();
      return std::nullopt;
    }
    const auto [dimension, entity] = MeshingProgress::take_last_entity();
    const bool is_known = dimension > 0 && std::ranges::count(gmsh_entities(dimension), entity) > 0;
    failure = concat(file_, ": Gmsh cannot mesh the geometry: it crashed, or ran out of memory",
                     is_known ? ", at " + cad_entity_in_words(dimension, entity) : "", ". ", cure);
    return std::nullopt;
  }

  // Returns about how many cells that makes, if it is known.
  std::optional<double> choose_sizes(int dimension, Words& notices) const {
    if (options_.size) {
      impose_size(*options_.size / std::abs(gmsh_scale()));
      if (script_->says("Transfinite") || script_->says("Layers")) {
        notices.push_back(concat(file_,
                                 ": -mesh_size does not change the counts of cells that the script fixes ",
                                 "with `Transfinite` or `Layers`."));
      }
    }
    return estimate_cells(dimension, traits());
  }

  // Overrides the script's cell sizes, except for its size fields, which refine where the user chose to.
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
                           cad_ ? " (" + cad_->unit_statement() + ")" : "",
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

  std::string file_;
  MeshOptions options_;
  std::optional<GeoFiles> script_;  // Only one of script_ and cad_ is set.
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

GmshModel mesh_geo_file(const std::string& file, Detail detail, Words& notices) {
  MeshingProgress progress(file);
  session->open(/*is_first_run=*/true);
  return session->mesh_script(progress, detail, notices);
}

// This process opens the part only for refinement, and only after a child has done so without a crash.
GmshModel mesh_cad_file(const std::string& file, Detail detail, Words& notices) {
  std::optional<MeshedPart> part = mesh_in_child_process(
      [&] {
        MeshingProgress progress(file);
        session->open(/*is_first_run=*/true);
        return session->mesh_part(progress, detail);
      },
      /*may_print=*/true);
  if (!part) {
    refuse(file,
           "OpenCASCADE fails on this file: it is damaged, or was cut short. Copy or export it again. If the "
           "part is very large, memory may have run out.");
  }
  if (detail == Detail::shape) {
    session->open(/*is_first_run=*/false);
  }
  notices.insert(notices.end(), part->notices.begin(), part->notices.end());
  return std::move(part->model);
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
  GmshModel model =
      is_cad(file_) ? mesh_cad_file(file_, detail, notices) : mesh_geo_file(file_, detail, notices);
  scale_ = gmsh_scale();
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

// Checks that a .geo script reads the parameters that it is given. Gmsh does not report that, so this follows
// the script's tokens.
#include "cleave/meshing/geo_parameters.hpp"

#include <filesystem>
#include <set>

#include "cleave/base/error.hpp"
#include "cleave/base/text.hpp"
#include "cleave/meshing/geo_text.hpp"

namespace cleave {
namespace {

// Records what a script does with the values that its variables have at the start.
struct Usage {
  std::set<std::string, std::less<>> read;
  // It maps each variable that is assigned before it is read to the file and line of the assignment.
  std::map<std::string, std::string, std::less<>> overwritten;
  // These are the variables that the script offers as parameters, as with DefineConstant.
  std::set<std::string> offered;
  std::set<std::filesystem::path> files;
  // This is false if an included file could not be followed.
  bool complete = true;

  void follow(const std::filesystem::path& file, int conditions) {
    std::error_code error;
    if (!std::filesystem::is_regular_file(file, error)) {
      complete = false;
      return;
    }
    if (!files.insert(std::filesystem::canonical(file)).second) {
      return;
    }
    const GeoText script(file);
    const std::vector<GeoToken>& tokens = script.tokens();
    bool defining = false;
    const GeoToken* assigned = nullptr;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
      const std::string_view word = tokens[i].text;
      const std::string_view next = script.word(i + 1);
      if (word == "If" || word == "Macro" || word == "Function") {
        ++conditions;
      } else if (word == "EndIf" || word == "Return") {
        --conditions;
      } else if (word == "DefineConstant") {
        defining = true;
      } else if (script.includes_at(i)) {
        follow(script.path_at(i + 1).value_or(""), conditions);
      } else if (word == ";") {
        if (assigned != nullptr && !read.contains(assigned->text)) {
          overwritten.emplace(assigned->text, concat(file.string(), ":", assigned->line));
        }
        assigned = nullptr;
        defining = false;
      } else if ((next == "=" && defining) || (i > 1 && tokens[i - 2].text == "Exists")) {
        offered.emplace(word);
      } else if (next == "=") {
        assigned = conditions == 0 && (i == 0 || tokens[i - 1].text != ".") ? &tokens[i] : nullptr;
      } else if (!overwritten.contains(word)) {
        read.emplace(word);
      }
    }
  }
};

}  // namespace

void check_geo_parameters(const std::string& file, const MeshParameters& parameters) {
  if (parameters.empty()) {
    return;
  }
  Usage usage;
  usage.follow(file, 0);
  for (const auto& [name, value] : parameters) {
    const std::string opening = concat("-mesh_parameters: `", name, "` has no effect: ");
    if (const auto place = usage.overwritten.find(name); place != usage.overwritten.end()) {
      throw InputError(concat(opening, place->second, " sets it again. Write `DefineConstant[ ", name,
                              " = ... ];` there, which gives it a default instead."));
    }
    if (usage.complete && !usage.read.contains(name)) {
      std::string known;
      for (const std::string& offered : usage.offered) {
        known += usage.read.contains(offered) ? concat(known.empty() ? "" : ", ", offered) : "";
      }
      throw InputError(concat(opening, file, " never uses it. ",
                              known.empty()
                                  ? "The script has no parameters: declare one with `DefineConstant`"
                                  : "Its parameters are: " + known,
                              "."));
    }
  }
}

}  // namespace cleave

// docs/options.md holds the tables that the declarations give.
#include <sstream>

#include "cleave/input/declarations.hpp"
#include "scratch.hpp"

namespace cleave {
namespace {

std::string row_of(const Declaration& option) {
  const std::string usage(trim(option.name + " " + replace_all(option.argument, "|", "\\|")));
  const std::string range = option.range.text();
  const std::string fallback = option.has_default()
                                   ? "`" + option.fallback + "`"
                                   : replace_all(replace_all(option.fallback, "(", ""), ")", "");
  return "| `" + usage + "` | " + option.help + (range.empty() ? "" : "; " + range) + " | " + fallback +
         " |\n";
}

std::string tables() {
  std::string text;
  for (const OptionGroup& group : declarations()) {
    text += "### " + group.title + "\n\n| option | meaning | default |\n| --- | --- | --- |\n";
    for (const Declaration& option : group.options) {
      text += row_of(option);
    }
    text += "\n";
  }
  return text;
}

TEST(Reference, MatchesTheDeclarations) {
  const std::string path = CLEAVE_SOURCE_DIR "/docs/options.md";
  std::ostringstream content;
  content << std::ifstream(path).rdbuf();
  const std::string page = content.str();
  const std::string opening = "<!-- These tables come from src/input/declarations.cpp. -->\n\n";
  const std::size_t begin = page.find(opening);
  const std::size_t end = page.find("<!-- End of the tables. -->");
  ASSERT_TRUE(begin < end && end != std::string::npos) << path << " has lost its markers";
  const std::string current = page.substr(0, begin) + opening + tables() + page.substr(end);
  if (page != current) {
    const std::string fresh = std::filesystem::absolute("options.md.new");
    std::ofstream(fresh) << current;
    FAIL() << "The reference is out of date. Run: mv " << fresh << " " << path;
  }
}

TEST(Reference, HelpFitsATerminal) {
  for (const std::string& line : split(help_text(), '\n')) {
    EXPECT_LE(line.size(), 100U) << line;
  }
}

using Declared = Scratch;

// An option that nothing reads would take any value.
TEST_F(Declared, OptionsAreAllRead) {
  write("f.csv", "0,0\n9,9\n");
  for (const OptionGroup& group : declarations()) {
    for (const Declaration& option : group.options) {
      for (const std::string& pattern : option.kind == OptionKind::petsc ? Words{} : option.names()) {
        const std::string name = replace_all(pattern, "NAME", "a");
        const std::string bad = option.kind == OptionKind::flag ? " perhaps" : "";
        std::string lists = pattern.starts_with("-probe") ? "-probes a" : "-bcs a";
        if (pattern.starts_with("-contour_")) {
          lists += " -contours a -contour_a_at 0,0 -contour_a_radius 1";
        }
        if (name != "-help" && name != "-version") {
          const std::string message = refusal([&] {
            read_words(lists + " -regions a -cracks a -tables a -table_a_file f.csv " + name + bad);
          });
          EXPECT_TRUE(message.starts_with(name + ": ") ||
                      message.find("also given by " + name) != std::string::npos)
              << name << " gives " << message;
        }
      }
    }
  }
}

}  // namespace
}  // namespace cleave

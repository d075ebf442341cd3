// The cases in csv_forms.txt, which cleave-post must pass too.
#include <map>
#include <sstream>

#include "cleave/input/csv.hpp"
#include "cleave/input/read_load_table.hpp"
#include "scratch.hpp"

namespace cleave {
namespace {

struct Form {
  Words header;  // title, separator, outcome
  std::string text;
};

std::vector<Form> shared_forms() {
  std::ifstream file(CLEAVE_SOURCE_DIR "/tests/input/csv_forms.txt");
  std::vector<Form> forms;
  for (std::string line; std::getline(file, line);) {
    if (line.starts_with("== ")) {
      forms.push_back({split(replace_all(line, " | ", "|"), '|'), ""});
    } else if (!forms.empty()) {
      forms.back().text += replace_all(line, "\\t", "\t") + "\n";
    }
  }
  return forms;
}

TEST(CsvForms, AreReadAsThePostProcessorReadsThem) {
  const std::map<std::string, std::optional<char>> separators{{"semicolon", ';'}, {"tab", '\t'},
                                                              {"bar", '|'},       {"space", ' '},
                                                              {"comma", ','},     {"none", std::nullopt}};
  const std::map<std::string, std::string> refusals{{"unclear", "or a thousands separator"},
                                                    {"mixed", "another decimal mark"},
                                                    {"empty", "no row holds two numbers"}};
  const std::vector<Form> forms = shared_forms();
  ASSERT_FALSE(forms.empty());
  for (const Form& form : forms) {
    SCOPED_TRACE(form.header.at(0));
    EXPECT_EQ(find_separator(form.text), separators.at(form.header.at(1)));
    const std::string& outcome = form.header.at(2);
    const std::string message = refusal([&] {
      const LoadTable table = read_load_table("f", "f.csv", form.text, {});
      std::istringstream numbers(outcome);
      for (double t = 0, value = 0; numbers >> t >> value;) {
        EXPECT_DOUBLE_EQ(table(t), value);
      }
    });
    EXPECT_TRUE(mentions(message, refusals.contains(outcome) ? refusals.at(outcome) : "(accepted)"));
  }
}

TEST(CsvForms, AreFoundBelowAnyNumberOfTitles) {
  EXPECT_EQ(find_separator(join(Words(2500, "a title, or so\n"), "") + "0;0\n1;1,5\n"), ';');
}

}  // namespace
}  // namespace cleave

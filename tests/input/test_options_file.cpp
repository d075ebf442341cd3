// Options files as people and their editors write them.
#include <random>

#include "cleave/input/syntax.hpp"
#include "scratch.hpp"

namespace cleave {
namespace {

using OptionsFile = Scratch;

std::string utf16(const std::string& ascii, bool little_endian) {
  std::string bytes;
  for (const char c : ascii) {
    bytes += little_endian ? std::string{c, '\0'} : std::string{'\0', c};
  }
  return bytes;
}

// With no regard to the case of names or to spaces in lists.
std::string meaning(const Request& request) {
  return replace_all(options_record(request, 2), "\"top, bottom\"", "top,bottom");
}

TEST_F(OptionsFile, OrdinaryFilesMeanWhatTheCleanOneDoes) {
  const std::string clean = base;
  const std::string expected = meaning(read_file(clean));
  const Words files{
      "\uFEFF" + clean,
      "\xFF\xFE" + utf16(replace_all(clean, "\n", "\r\n"), true),
      "\xFE\xFF" + utf16(clean, false),
      utf16(clean, true),
      "# Tr\xE4ger, 20 \xB0\x43\n" + clean,
      replace_all(clean, "\n", "\r"),
      replace_all(clean, "\n", "  # it's a \"comment\n\n\t "),
      replace_all(clean, "\n", " "),
      replace_all(clean, "\n", " \\\n"),
      replace_all(clean, " ", "\t"),
      replace_all(clean, " ", "\u00A0"),
      replace_all(clean, " ", "="),
      replace_all(clean, " ", " = "),
      replace_all(clean, ",", ", "),
      replace_all(clean, "\n-", "\n--"),
      replace_all(clean, "\n-", "\n\u2013"),
      replace_all(clean, "-load_steps", "--load-steps"),
      replace_all(clean, "-bc_top_uy", "-BC_Top_UY"),
      replace_all(clean, "steps 4", "steps 4.0#four"),
      replace_all(replace_all(clean, " ", " \""), "\n", "\"\n"),
      replace_all(replace_all(clean, " ", "='"), "\n", "'\n"),
      replace_all(replace_all(clean, " ", " \u201C"), "\n", "\u201D\n"),
      replace_all(clean, "-material_gc 1\n", "-prefix_push material_\n-gc 1\n-prefix_pop\n"),
  };
  for (const std::string& file : files) {
    SCOPED_TRACE(file);
    EXPECT_EQ(refusal([&] {
                const Request request = read_file(file);
                EXPECT_EQ(meaning(request), expected);
                EXPECT_EQ(notices(request), "");
              }),
              "(accepted)");
  }
}

TEST_F(OptionsFile, TellsValuesThatStartWithADashFromNames) {
  const std::vector<std::pair<std::string, double>> cases{
      {"-t", -2},      {"-t-x", -3},    {"- 3 * t -x", -7}, {"-abs(t)", -2},
      {"-1e-1", -0.1}, {"-t == -2", 1}, {"-t==-2", 1}};
  for (const auto& [text, value] : cases) {
    const Problem problem = read_lines("-bc_top_ux " + text + " -kappa 0").problem;
    EXPECT_EQ(problem.conditions[0].displacement[0].value()({1, 0, 0}, 2), value) << text;
    EXPECT_EQ(problem.model.kappa, 0);
  }
}

TEST_F(OptionsFile, KeepsTheNamesOfGroups) {
  const auto groups = [](const std::string& value) {
    return read_lines("-bc_top_group " + value).problem.conditions[0].selection.groups;
  };
  EXPECT_EQ(groups("top edge, 7,"), (Words{"top edge", "7"}));
  EXPECT_EQ(groups("\"top edge,\u4E0A\""), (Words{"top edge", "\u4E0A"}));
  EXPECT_EQ(groups("\"a, b\", 'c #1'"), (Words{"a, b", "c #1"}));
  EXPECT_EQ(groups("'\"a,b\"'"), (Words{"a,b"}));
  EXPECT_EQ(groups("l'arc # left"), (Words{"l'arc"}));
}

TEST_F(OptionsFile, PathsAreRelativeToTheFileThatHoldsThem) {
  write("cas d'\u00E9tude/maill\u00E9 1/a b.msh", "");
  write("cas d'\u00E9tude/parts/mesh.petscrc", "-mesh ..\\maill\u00E9 1\\a b.msh\n");
  write("cas d'\u00E9tude/beam.petscrc", "-options_file ../base.petscrc\n-options_file parts/mesh.petscrc\n");
  const Request request = read({"-options_file", "cas d'\u00E9tude/beam.petscrc"});
  EXPECT_EQ(request.problem.mesh, "cas d'\u00E9tude/maill\u00E9 1/a b.msh");
  EXPECT_EQ(request.problem.output.directory, "beam");
  EXPECT_EQ(read_lines("-mesh ~/beam.msh").problem.mesh, folder() / "beam.msh");
  EXPECT_TRUE(mentions(refusal([] { read_file(base, "elsewhere/case.petscrc"); }), "relative to that file"));
}

TEST_F(OptionsFile, SaysWhenItGuessesAnEncoding) {
  const Request request = read_lines("-bc_top_group Tr\xE4ger,\u4E0A");
  EXPECT_EQ(request.problem.conditions[0].selection.groups, (Words{"Tr\u00E4ger", "\u4E0A"}));
  EXPECT_TRUE(mentions(notices(request), "case.petscrc:10: the file is not Unicode"));
}

TEST_F(OptionsFile, TheCommandLineWinsAndThenTheLaterLine) {
  const Request typed = read({"-load_steps", "9", "-options_file", "base.petscrc"});
  EXPECT_EQ(typed.problem.load.steps, 9);
  EXPECT_EQ(notices(typed), "");
  const Request derived = read_file("-options_file base.petscrc\n-load_steps 7");
  EXPECT_EQ(derived.problem.load.steps, 7);
  EXPECT_EQ(notices(derived), "");
  const Request repeated = read_lines("-load_steps 7");
  EXPECT_EQ(repeated.problem.load.steps, 7);
  EXPECT_TRUE(mentions(notices(repeated),
                       "case.petscrc:10: -load_steps: given twice. '7' replaces '4' from case.petscrc:6"));
  EXPECT_TRUE(mentions(notices(read_file("-load_steps 7\n-options_file base.petscrc")), "'4' replaces '7'"));
}

TEST_F(OptionsFile, NothingIsReadOrPassedOverInSilence) {
  write(".petscrc", "-kappa 0.5");
  setenv("PETSC_OPTIONS", "-load_steps 9 -load_dt 2 -log_view", 1);
  const Request request = read({"-options_file", "base.petscrc"});
  EXPECT_EQ(request.problem.model.kappa, 1e-8);
  EXPECT_EQ(request.problem.load.steps, 4);
  EXPECT_EQ(request.problem.load.dt, 2);
  EXPECT_EQ(request.petsc_options.at(0).origin(), "PETSC_OPTIONS: -log_view");
  EXPECT_TRUE(mentions(notices(request), "PETSC_OPTIONS"));
  EXPECT_TRUE(mentions(notices(request), ".petscrc is not read"));
}

TEST_F(OptionsFile, ReadsYaml) {
  const std::string yaml =
      "---\nmesh: 'beam.msh'  # the beam\nmaterial:\n  young: 200\n  poisson: 0.25\n  gc: 1\n  ell: 0.1\n"
      "load_steps: 4\nbcs: [top, bottom]\nbc:\n  top:\n    uy: \"-t*0.01\"\n  bottom:\n    uy: 0\n";
  const std::string expected = meaning(read_lines(""));
  EXPECT_EQ(meaning(read_file(yaml, "case.yaml")), expected);
  EXPECT_EQ(meaning(read_file(replace_all(yaml, " [top, bottom]", "\n- top\n- bottom"), "case.yml")),
            expected);
  EXPECT_TRUE(read_file(yaml + "dry_run:\n", "case.yaml").problem.dry_run);
  const auto fault = [&](const std::string& more) {
    return refusal([&] { read_file(yaml + more, "case.yaml"); });
  };
  EXPECT_TRUE(mentions(fault("kappa: 2,7"), "case.yaml:15: -kappa: '2,7' has a comma"));
  EXPECT_TRUE(mentions(fault("a: *a"), "case.yaml:15: cannot read"));
  EXPECT_TRUE(mentions(fault("   kappa: 0"), "case.yaml:15: 'kappa: 0' is not indented"));
  EXPECT_TRUE(mentions(fault("\tkappa: 0"), "tab"));
}

TEST_F(OptionsFile, RefusesFilesThatIncludeThemselves) {
  write("sub/other.petscrc", "-options_file ../sub/../case.petscrc");
  EXPECT_TRUE(mentions(refusal([] { read_lines("-options_file sub/other.petscrc"); }),
                       "sub/other.petscrc:1: -options_file: case.petscrc includes itself"));
}

TEST(OptionSyntax, AnyValueSurvivesBeingWrittenAndRead) {
  const Words pieces{"a",  "-b", "-", " ", "\t",     "#",      "\"",    "'",
                     "\\", "=",  ",", "1", "\u201C", "\u00A0", "-kappa"};
  std::mt19937 random(7);
  for (int trial = 0; trial < 3000; ++trial) {
    Option option{"-mesh", "", "", ""};
    for (auto count = random() % 6; count > 0; --count) {
      option.value = option.value.value() + pieces[random() % pieces.size()];
    }
    const std::vector<Option> read = parse_line(to_line(option), "file:1");
    ASSERT_EQ(read.size(), 1U) << to_line(option);
    ASSERT_EQ(read[0].value, option.value) << to_line(option);
  }
}

}  // namespace
}  // namespace cleave

// The options that a YAML text stands for.
#include "cleave/input/syntax.hpp"
#include "scratch.hpp"

namespace cleave {
namespace {

using Cases = std::vector<std::pair<std::string, std::string>>;

// As "-a=1 -b", or the message.
std::string meaning(const std::string& yaml) {
  Words words;
  const std::string message = refusal([&] {
    for (const Option& option : parse_yaml(yaml, "f.yaml")) {
      words.push_back(option.name + (option.value ? "=" + *option.value : ""));
    }
  });
  return message == "(accepted)" ? join(words, " ") : message;
}

void expect_meanings(const Cases& cases) {
  for (const auto& [yaml, expected] : cases) {
    EXPECT_EQ(meaning(yaml), expected) << yaml;
  }
}

std::string nested(int depth, const std::string& value) {
  std::string yaml;
  for (int level = 0; level < depth; ++level) {
    yaml += "\n" + std::string(level, ' ') + "a:";
  }
  return yaml.substr(1) + " " + value;
}

TEST(Yaml, JoinsNamesAndLists) {
  expect_meanings({
      {"", ""},
      {"# nothing\n---\n", ""},
      {"a:\n  b: 1\n  c:\n    d: 2\ne: 3", "-a_b=1 -a_c_d=2 -e=3"},
      {"  -a : 1\n  'b':\n     -c: 2\n  a: 3", "-a=1 -b_c=2 -a=3"},
      {"a:\nb: ~\nc: null\nd: 'null'\ne: ''\nf: []\ng: NULL", "-a -b -c -d=null -e= -f= -g=NULL"},
      {"a: [x, 'y z', \"p, q\"]\nb:\n- ~\n- 1,2", "-a=x,y z,\"p, q\" -b=~,\"1,2\""},
      {"a: 010\nb: 1:30\nc: no\nd: 1e3", "-a=010 -b=1:30 -c=no -d=1e3"},
  });
}

TEST(Yaml, AValueIsTheRestOfItsLine) {
  for (const std::string value : {"t < 1 ? t : 1", "t<1?t: 1", "- 3 * t", "-", "? a", "a:", "%a", "@a", "`a`",
                                  ",a", "]a", "l'arc", "a#b", "a, \"b #c\"", "C:\\new", "a\tb",
                                  "a\x7F\u0085\u009F\u2028\u2029\uFFFF", "\u00B5\u4E0A\U0001F600"}) {
    EXPECT_EQ(meaning("a: " + value + " # it's so\nb: 1"), "-a=" + value + " -b=1");
  }
}

TEST(Yaml, TakesWhatStrictYamlRefusesOrReadsOtherwise) {
  expect_meanings({
      {R"(a: "data\new\table.msh")", R"(-a=data\new\table.msh)"},
      {R"(a: "..\\mesh\")", R"(-a=..\mesh\)"},
      {R"(a: "say ""b""")", R"(-a=say "b")"},
      {R"(a: 'it''s \\')", R"(-a=it's \\)"},
      {"a: \t1\t\n\t\n\t# note\nb:\t\n- \tx", "-a=1 -b=x"},
      {"a:\u00A0\n\u00A0\u00A0b:\u00A01", "-a_b=1"},
      {"a: 1 # \x01\x1B \u0085 b: 2 \u2028 c: 3\n\f\n", "-a=1"},
      {"%YAML 3\n---\na:\n  b: 1\n...\n  ---\n  c: 2\n---\nd: 3", "-a_b=1 -a_c=2 -d=3"},
      {"a:\n    - x\n  - y\n      - - z\n- w:", "-a=x,y,- z,w:"},
      {"a: [x[1], , y{2}, p ? q : r, @s,]", "-a=x[1],y{2},p ? q : r,@s"},
  });
}

TEST(Yaml, ReadsFlowStyleAnchorsAndBlocks) {
  expect_meanings({
      {"a: {b: 1, c: {d: [x, 'y, z']}, e: }", "-a_b=1 -a_c_d=x,\"y, z\" -a_e"},
      {"{\n\t\"a\":\"} #\",\n\"b\": [1, 2]\n}", "-a=} # -b=1,2"},
      {"a: [x,  # first\n  y]\nb: t ? 1 : 0", "-a=x,y -b=t ? 1 : 0"},
      {"a:\n  [x, y]\nb:\n  {c: 1}\nd:\t2", "-a=x,y -b_c=1 -d=2"},
      {"a: &f t ? 1 : 0\nb: *f\nc: [*f, x]\nd:\n- *f",
       "-a=t ? 1 : 0 -b=t ? 1 : 0 -c=t ? 1 : 0,x -d=t ? 1 : 0"},
      {"a: &m\n  x: 1\n  y: 2\nb: *m", "-a_x=1 -a_y=2 -b_x=1 -b_y=2"},
      {"a: &m {x: 1, y: 2}\nb:\n  y: 3\n  <<: [*m, {x: 4, z: 5}]", "-a_x=1 -a_y=2 -b_y=3 -b_x=1 -b_z=5"},
      {"a: >\n  t < 1 ? t\n  : 1\n\nb: |-\n  x\n  y\nc: \"\\t\"", "-a=t < 1 ? t : 1 -b=x y -c=\\t"},
  });
}

TEST(Yaml, AnOptionKnowsTheLineOfItsName) {
  Words places;
  for (const Option& option : parse_yaml("---\n# note\na: >\n  1\nb: {c: 1,\n  d: 2}\ne:\n- x\n", "f.yaml")) {
    places.push_back(option.place);
  }
  EXPECT_EQ(places, (Words{"f.yaml:3", "f.yaml:5", "f.yaml:6", "f.yaml:7"}));
}

TEST(Yaml, SaysWhereAndWhatIsWrong) {
  const Cases cases{
      {"a:\n  b:1\n  c: 2", "f.yaml:2: cannot read 'b:1'. Write 'name: value', with a space"},
      {"-kappa 0", "f.yaml:1: cannot read '-kappa 0'"},
      {"a: 1 +\n  2", "f.yaml:2: cannot read '2'"},
      {"a: 1\n  b: 2", "f.yaml:2: 'b: 2' is not indented like"},
      {"a: ~\n  b: 2", "f.yaml:2: 'b: 2' is not indented like"},
      {"a:\n    b: 1\n  c: 2", "f.yaml:3: 'c: 2' is not indented like"},
      {"  a: 1\nb: 2", "f.yaml:2: 'b: 2' is not indented like"},
      {"a:\n- x\n  b: 2", "f.yaml:3: 'b: 2' is not indented like"},
      {"a:\n\tb: 1", "f.yaml:2: YAML is indented with spaces"},
      {"a: 'x\nb: y'", "f.yaml:1: the quote in ''x' never closes"},
      {"a: [x, y\nb: 1", "f.yaml:1: the bracket in '[x, y' never closes"},
      {"a: 1\nb: \"x\" y", "f.yaml:2: cannot read 'b: \"x\" y'"},
      {"a: 1\nb: {c: \x01}", "f.yaml:2: cannot read"},
      {"a: 1\n- x", "f.yaml:2: cannot read '- x'"},
      {"a:\n  b:\n  - x\n- y", "f.yaml:4: cannot read '- y'"},
      {"a:\n- b: 1", "f.yaml:2: cannot read '- b: 1'"},
      {"a: [[1, 2], [3]]", "f.yaml:1: a list holds plain values"},
      {"[a, b]", "f.yaml:1: this value has no name"},
      {"{[a]: 1}", "f.yaml:1: a list or {...} cannot be an option's name"},
      {"a b: 1", "f.yaml:1: '-a b' cannot be an option's name"},
      {std::string(5000, 'a') + ": 1", "cannot be an option's name"},
      {"a: !!str 1", "f.yaml:1: cannot read 'a: !!str 1'. Tags"},
      {"a: *b", "f.yaml:1: cannot read 'a: *b'. No finished value above it has the anchor '&b'"},
      {"a: &a\n  b: *a", "f.yaml:2: cannot read 'b: *a'"},
      {"<<: 1", "f.yaml:1: << merges"},
  };
  for (const auto& [yaml, expected] : cases) {
    EXPECT_TRUE(mentions(meaning(yaml), expected));
  }
}

TEST(Yaml, LimitsNestingInEveryStyle) {
  EXPECT_EQ(meaning(nested(16, "[1, 2]")), "-a_a_a_a_a_a_a_a_a_a_a_a_a_a_a_a=1,2");
  EXPECT_TRUE(mentions(meaning(nested(17, "1")), "f.yaml:17: names are nested deeper than the limit of 16"));
  EXPECT_TRUE(mentions(meaning("b: &b {c: 1}\n" + nested(16, "*b")), "limit of 16"));
  EXPECT_TRUE(mentions(meaning("a: " + std::string(400000, '[') + std::string(400000, ']')), "limit of 16"));
}

TEST(Yaml, LimitsWhatAliasesRepeat) {
  std::string doubling = "a0: &a0 {x: 1}\n";
  for (int level = 1; level < 70; ++level) {
    doubling += replace_all(replace_all("aN: &aN {<<: [*aM, *aM]}\n", "N", std::to_string(level)), "M",
                            std::to_string(level - 1));
  }
  EXPECT_TRUE(mentions(meaning(doubling), "the aliases repeat more than the limit of 1 MB"));
  EXPECT_TRUE(mentions(meaning("a: &a " + std::string(400000, 'x') + "\nb: [*a, *a, *a]"), "limit of 1 MB"));
}

}  // namespace
}  // namespace cleave

// A file damaged at random is read or explained; nothing else may be thrown.
#include <random>

#include "scratch.hpp"

namespace cleave {
namespace {

class DamagedFiles : public Scratch {
 protected:
  // Damages `file` again and again, and runs `options_file` each time.
  static void try_damage(const std::string& file, const std::string& intact,
                         const std::string& options_file) {
    const Words pieces{"-", "--", "_",  "=",    ",",      ";",      ":",      ".",  "\"", "'",
                       "#", "\n", " ",  "\t",   "(",      ")",      "[",      "]",  "?",  "e",
                       "0", "t",  "\\", "\xFF", "\u2013", "\u201C", "\u00A0", "- ", ": "};
    std::mt19937 random(11);
    int refused = 0;
    constexpr int trials = 1000;
    for (int trial = 0; trial < trials; ++trial) {
      std::string text = intact;
      for (auto count = 1 + random() % 3; count > 0; --count) {
        const std::size_t at = random() % (text.size() + 1);
        const std::size_t length = random() % 4 == 0 ? random() % 12 : 0;
        text.replace(at, length, pieces[random() % pieces.size()]);
      }
      write(file, text);
      std::string message;
      ASSERT_NO_THROW(message = refusal([&] { read({"-options_file", options_file}); })) << text;
      ASSERT_EQ(message.find('\n'), std::string::npos) << message;
      refused += message == "(accepted)" ? 0 : 1;
    }
    EXPECT_GT(refused, 0);
    EXPECT_LT(refused, trials);
  }
};

TEST_F(DamagedFiles, Options) {
  try_damage("case.petscrc",
             "-options_file base.petscrc\n-bc_top_ux \"t < 2 ? max(x, 1) : 0.5\"\n-mesh_parameters h=1,w=2\n"
             "-probes p -probe_p_at 1,2\n-staggered_snes_max_it 5 # few\n-max_wall_time 1:00\n",
             "case.petscrc");
}

TEST_F(DamagedFiles, Yaml) {
  try_damage("case.yaml",
             "options_file: base.petscrc\nbc:\n  top:\n    group: [a, 'b']\n    ux: \"t\"\ncracks:\n- a\n- "
             "b\nrestart:\n",
             "case.yaml");
}

TEST_F(DamagedFiles, Tables) {
  write("case.petscrc", std::string(base) + "-tables f -table_f_file f.csv -bc_top_ux f(t)");
  try_damage("f.csv", "Test;\n\"t\";u\n0;0\n1,5;1.200,5\n\n4;-3e-1\n", "case.petscrc");
}

}  // namespace
}  // namespace cleave

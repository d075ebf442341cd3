#include <gtest/gtest.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <set>

#include "cleave/base/error.hpp"
#include "cleave/output/folder.hpp"
#include "cleave/output/tables.hpp"

namespace cleave {
namespace {

class Folder : public testing::Test {
 public:
  Folder() { create_directories(folder_ / names::fields); }
  ~Folder() override { remove_all(folder_); }
  [[nodiscard]] std::string text_of(const char* name) const {
    return read_start(folder_ / name, 9999).value();
  }

  Path folder_ = Path(testing::TempDir()) / ("cleave-output-" + std::to_string(getpid()));
};

TEST_F(Folder, TheNodesComeLastIfTheyAreCounted) {
  Tables tables(folder_, {"top_fy"}, /*counts_nodes=*/true);
  tables.create();
  tables.write_step({1, 0.5, 7, true, {1, 2, 3, 4, {5}}, 1234});
  EXPECT_TRUE(text_of(names::steps).ends_with("crack_size,top_fy,nodes\n1,0.5,7,1,1,2,3,4,5,1234\n"));
  const Step step = tables.parse_steps(tables.read_steps(1)).at(0);
  EXPECT_EQ(step.values.gauges, std::vector{5.0});
  EXPECT_EQ(step.nodes, 1234);
}

TEST_F(Folder, ARestartDropsLaterRowsAndARowCutByAKill) {
  Tables tables(folder_, {"top_fy"}, /*counts_nodes=*/false);
  tables.create();
  for (int step = 1; step <= 2; ++step) {
    tables.add_sweep(step, {1, "plain", 1e-9, 0.5});
    tables.write_step({step, step * 0.1 * 3, 1, step == 2, {1, 2, 3, -0.0, {-1.5e-30}}});
  }
  std::ofstream(folder_ / names::steps, std::ios::app) << "3,0.9,1,1,1,2,3,0,-1.5";
  EXPECT_THROW(static_cast<void>(tables.read_steps(3)), InputError);
  EXPECT_EQ(tables.parse_steps(tables.read_steps(2)).at(1).values.gauges, std::vector{-1.5e-30});

  tables.cut_after(1);
  EXPECT_TRUE(text_of(names::steps).ends_with("top_fy\n1,0.3,1,0,1,2,3,0,-1.5e-30\n"));
  EXPECT_EQ(text_of(names::iterations), "step,sweep,mode,residual,increment\n1,1,plain,1e-09,0.5\n");
}

TEST_F(Folder, DraftsNeverShareANameAndAreClearedAway) {
  std::set<Path> drafts;
  for (int k = 0; k < 20; ++k) {
    for (const std::string& name : {std::string(names::checkpoint), names::fields_of(1)}) {
      const Path draft = new_draft(folder_ / name);
      EXPECT_TRUE(drafts.insert(draft).second);
      EXPECT_EQ(file_of(draft), folder_ / name);
      std::ofstream(draft) << "left by a kill";
    }
  }
  std::ofstream(folder_ / "film.mp4.part") << "the user's";
  remove_after(folder_, 1);
  EXPECT_TRUE(std::ranges::none_of(drafts, [](const Path& draft) { return exists(draft); }));
  EXPECT_TRUE(exists(folder_ / "film.mp4.part"));
}

TEST_F(Folder, OnlyCleavesExactNamesCountAsFields) {
  for (const char* name : {"step_000002.h5", "step_1234567.h5", "step_000003.h5.part", "step_4.h5",
                           "step_000005.h5.bak", "step_000006 copy.h5", "s"}) {
    replace_file(folder_ / names::fields / name, "");
  }
  EXPECT_EQ(steps_with_fields(folder_), (std::vector{2, 1234567}));
  remove_results(folder_);
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder_ / names::fields), {}), 4);
}

}  // namespace
}  // namespace cleave

#include "cleave/input/read_load_table.hpp"
#include "cleave/input/text_file.hpp"
#include "scratch.hpp"

namespace cleave {
namespace {

LoadTable table(const std::string& bytes, const Words& columns = {}) {
  return read_load_table("f", "load.csv", decode(bytes, "load.csv").content, columns);
}

TEST(LoadTable, HasALimitOnColumns) {
  const auto wide = [](int columns, const std::string& after = "") {
    const std::string gap(columns - 1, ',');
    return "0" + gap + "0" + after + "\n2" + gap + "3" + after + "\n";
  };
  EXPECT_EQ(table(wide(1000))(2), 3);
  EXPECT_EQ(table(wide(1000, ",,,"))(2), 3);
  EXPECT_TRUE(mentions(refusal([&] {
                         table(wide(2, std::string(999, ',') + "7"), {"1", "2"});
                       }),
                       "load.csv:1: the row has more columns than the limit of 1000"));
  EXPECT_TRUE(mentions(refusal([&] { table(wide(1001)); }), "the limit of 1000"));
}

TEST(LoadTable, ReadsWhatSpreadsheetsSave) {
  const Words files{
      "0,0\n2,1.5\n4,-1200.5",
      "t,u\r\n0,0\r\n2,1.5\r\n4,-1200.5\r\n\r\n",
      "t,u\r0,0\r2,1.5\r4,-1200.5\r",
      "\uFEFF0, 0\n2, 1.5\n4, -1.2005E+03\n",
      "Versuch 3, Pr\xFC\x66stand 2;\n;\nZeit;Weg\ns;\xB5m\n0;0\n2,0;1,5\n;\n4;-1.200,5\n;\n",
      "sep=;\n0;0\n2;1.5\n4;-1'200.5\n",
      "time\tvalue\n0\t0\n2\t1,5\n4\t\u22121\u202F200,5\n",
      "# t u\n  0   0\n# 1 7\n#1 7\n  2   1.5\n  4  -1200.5\n",
      "\"time\n(s)\",\"u, \"\"top\"\"\"\n\"0\",\"0\"\n\"2\",\"1.5\"\n\"4\",\"-1,200.5\"\n",
      "0,0\n2,\"1,5\"\n4,\"-1200,5\"\n",
      ",,,\n,t,u,note\n,0,0,start\n,2,1.5,\n,2,1.5,again\n,4,-1200.5,end\n",
      "u,Time (s)\n0,0\n1.5,2\n-1200.5,4\n",
      "Displacement (mm),Total Time (s)\n0,0\n1.5,2\n-1200.5,4\n",
      "Weg;Zeit\n0;0\n1,5;2\n-1200,5;4\n",
      "u,elapsed\n[mm],[s]\n0,0\n1.5,2\n-1200.5,4\n",
      "Step,Load vs. time (N/s)\n0,0\n2,1.5\n4,-1200.5\n",
      ",Total time\na,b\n0,0\n2,1.5\n4,-1200.5\n",
      "** from CAE\n*Amplitude, name=Amp-1, time=TOTAL TIME\n0., 0., 2., 1.5,\n** last\n4., -1200.5\n",
      "Specimen;7;width;100\nt;u\n0;0\n2;1,5\n4;-1200,5\n",
  };
  for (const std::string& file : files) {
    SCOPED_TRACE(file);
    EXPECT_EQ(refusal([&] {
                const LoadTable f = table(file);
                EXPECT_EQ(f(0), 0);
                EXPECT_EQ(f(1), 0.75);
                EXPECT_EQ(f(2), 1.5);
                EXPECT_EQ(f(3), -599.5);
                EXPECT_EQ(f(4), -1200.5);
              }),
              "(accepted)");
  }
}

TEST(LoadTable, TakesTheDecimalMarkFromTheWholeFile) {
  EXPECT_EQ(table("0;0\n1;1,250\n")(1), 1.25);
  EXPECT_EQ(table("0,0\n1,1.250\n")(1), 1.25);
  EXPECT_EQ(table("0;0,5\n1;1.250\n")(1), 1250);
  EXPECT_EQ(table("0;0.5\n1;1.250\n")(1), 1.25);
}

TEST(LoadTable, ChoosesColumnsByTitleOrNumber) {
  const std::string file = "Step,Force,Time (s)\n1,10,0\n2,30,1\n";
  EXPECT_EQ(table(file, {"time (s)", "Force"})(0.5), 20);
  EXPECT_EQ(table(file, {"1", "2"})(1), 10);
  EXPECT_TRUE(mentions(refusal([&] { table(file, {"Time", "2"}); }), "a title from 'Step, Force, Time (s)'"));
}

TEST(LoadTable, SaysHowItWasRead) {
  EXPECT_EQ(table("u,Total Time\n0,0\n2,1\n").reading(),
            "2 points, time in column 2 ('Total Time'), value in column 1 ('u')");
  EXPECT_EQ(table("*Amplitude\n0,0,1,1\n2,0,3,1\n", {"1", "2"}).reading(),
            "4 points, as the pairs of an Abaqus amplitude");
}

TEST(LoadTable, RefusesWhatIsWrongOrUnclear) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "no row holds two numbers"},
      {"t,u\n0,0\n", "only one row"},
      {"0,0\n1,0,5\n", "load.csv:2: there are more than two columns"},
      {"0;0\n1;1.250\n", "load.csv:2: '1.250' could have"},
      {"0;0,5\n1;1.5\n", "load.csv:2: '1.5' has another decimal mark"},
      {"0,0\n1,2 mm\n2,3\n", "load.csv:2: column 2 holds '2 mm'"},
      {"t,u\nNaN,0\n1,2\n2,3\n", "load.csv:2: column 1 holds 'NaN'"},
      {"0,x\n1,2\n2,3\n", "load.csv:1: column 2 holds 'x'"},
      {"0,0\n\n1,\n2,3\n", "load.csv:3: column 2 is empty"},
      {"0,0\n1,nan\n", "load.csv:2: column 2 holds 'nan'"},
      {"0,0\n#N/A,1\n2,2\n", "load.csv:2: column 1 holds '#N/A'"},
      {"0,0\n2,1\n1,2\n", "load.csv:3: the time 1 follows 2"},
      {"0,0\n1,1\n1,2\n", "load.csv:3: the time 1 follows 1"},
      {"0,0,1,1\n2,0,3,1\n", "make *Amplitude the first line"},
      {"*Amplitude\n0,0,1\n", "load.csv:2: below *Amplitude, each row needs whole pairs"},
      {"*Amplitude, definition=SMOOTH STEP\n0,0,1,1\n", "'definition=SMOOTH STEP' is not supported"},
      {"*AMPL, NAME=A, DEF=SMOOTH STEP\n0,0,1,1\n", "'DEF=SMOOTH STEP' is not supported"},
      {"*Amplitude, def=tab, sh=2\n0,0,1,1\n", "'sh=2' is not supported"},
      {"PK\3\4 and so on", "Save it as plain text or CSV"},
  };
  for (const auto& example : cases) {
    EXPECT_TRUE(mentions(refusal([&] { table(example.first); }), example.second));
  }
}

using Tables = Scratch;

TEST_F(Tables, AreFunctionsInFormulas) {
  write("data/load.csv", "0,0\n0.3,6\n");
  const Request request =
      read_words("-tables f -table_f_file data/load.csv -bc_top_uy x*f(t) -load_steps 3 -load_dt 0.1");
  const Expression formula = request.problem.conditions[0].displacement[1].value();
  EXPECT_DOUBLE_EQ(formula({2, 0, 0}, 0.1), 4);
  EXPECT_EQ(formula({1, 0, 0}, 3 * 0.1), 6);  // a hair above 0.3
  EXPECT_TRUE(mentions(refusal([&] { formula({}, 0.31); }), "f(0.31) is needed"));
  EXPECT_EQ(notices(request), "");
}

TEST_F(Tables, MustCoverTheLoad) {
  write("short.csv", "0,0\n3,6\n");
  write("late.csv", "1,0\n9,6\n");
  const auto fault = [](const std::string& words) {
    return refusal([&] { read_words("-tables f " + words); });
  };
  EXPECT_TRUE(
      mentions(fault("-table_f_file short.csv -bc_top_uy x*f(t)"),
               "-bc_top_uy: the load runs from t = 0 to 4, but the table short.csv goes from 0 to 3"));
  EXPECT_TRUE(mentions(fault("-table_f_file short.csv -bc_top_uy f(2*t)"), "f(4) is needed"));
  EXPECT_TRUE(mentions(fault("-table_f_file late.csv -bc_top_uy f(t)"), "Add a row for t = 0"));
  EXPECT_EQ(fault("-table_f_file short.csv -bc_top_uy f(min(t,3))"), "(accepted)");
  EXPECT_EQ(fault("-table_f_file short.csv -bc_top_uy t<3?f(t):0"), "(accepted)");
  EXPECT_TRUE(mentions(notices(read_words("-tables f -table_f_file short.csv")), "no formula calls f(t)"));
}

}  // namespace
}  // namespace cleave

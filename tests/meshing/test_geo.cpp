// Meshing a .geo, and reading back what Gmsh itself saves.
#include <algorithm>

#include "cleave/base/text.hpp"
#include "cleave/meshing/gmsh_library.hpp"
#include "support/mesh_folder.hpp"

namespace cleave {
namespace {

// A unit square of n x n cells, cut into triangles.
const std::string grid = R"(
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {1, 1, 0}; Point(4) = {0, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Transfinite Curve{1:4} = n + 1; Transfinite Surface{1};
)";
const std::string square_geo = "DefineConstant[ n = 4 ];" + grid;

// Each group's description, size and centre.
std::string groups_of(const Mesh& mesh) {
  std::string text;
  for (int group = 0; group < std::ssize(mesh.groups); ++group) {
    text += concat(describe_group(mesh.groups[group]), " ", mesh.groups[group].size);
    for (int i = 0; i < 3; ++i) {
      double sum = 1;
      for (const int node : mesh.nodes_of(group)) {
        sum += mesh.coordinates[node][i];
      }
      text += concat(" ", sum);
    }
  }
  return text;
}

class Geo : public testing::Test, public Folder {
 protected:
  Mesh run(const std::string& script, const MeshParameters& parameters = {}) {
    return load("part.geo", script + "\n", parameters);
  }
  testing::AssertionResult refused(const std::string& script, const std::string& words,
                                   const MeshParameters& parameters = {}) {
    return refuses([&] { run(script, parameters); }, words);
  }
};

TEST_F(Geo, WhatGmshSavesReadsBackTheSame) {
  const std::string groups =
      R"(Physical Point("a b") = {3}; Physical Curve(7) = {1, -2}; Physical Curve(8) = {2};
                                Physical Surface("front") = {1}; Physical Surface("again") = {1};)";
  const std::string solid = "Extrude{0, 0, 1}{Surface{1}; Layers{2}; RECOMBINE} Physical Volume(9) = {1};";
  const auto extruded = [&](const char* how) {
    return std::string(solid).replace(solid.find("RECOMBINE"), 9, how);
  };
  const std::string quadrilaterals = "Recombine Surface{1};";
  for (const std::string& shape :
       {std::string(), quadrilaterals, extruded(""), quadrilaterals + extruded("Recombine;")}) {
    const Mesh direct = run(square_geo + shape + groups);
    for (const char* format :
         {"Mesh.MshFileVersion = 2.2;", "Mesh.MshFileVersion = 2.2; Mesh.Binary = 1;",
          "Mesh.MshFileVersion = 4.0;", "", "Mesh.Binary = 1;", "Mesh.SaveParametric = 1;",
          "Mesh.SaveParametric = 1; Mesh.MshFileVersion = 2.2;", "PartitionMesh 3;",
          "PartitionMesh 3; Mesh.MshFileVersion = 2.2;", "SetOrder 2;", "SetOrder 5;",
          "Mesh.SecondOrderIncomplete = 1; SetOrder 2;", "Mesh.SecondOrderIncomplete = 1; SetOrder 4;"}) {
      SCOPED_TRACE(shape + format);
      run(concat(square_geo, shape, groups, "Mesh 3;", format, "Save ", path / "saved.msh", ";"));
      const Mesh saved = open("saved.msh");
      EXPECT_EQ(saved.global_nodes, direct.global_nodes);
      EXPECT_EQ(saved.global_cells, direct.global_cells);
      EXPECT_EQ(groups_of(saved), groups_of(direct));
    }
  }
}

TEST_F(Geo, OneFileOfASplitMeshIsRefused) {
  for (const char* format : {"", "Mesh.Binary = 1;", "Mesh.MshFileVersion = 2.2;"}) {
    run(concat(square_geo, "Mesh 2; PartitionMesh 2; Mesh.PartitionSplitMeshFiles = 1;", format, "Save ",
               path / "split.msh", ";"));
    EXPECT_TRUE(refuses([&] { open("split_1.msh"); }, "holds only partition 1"));
    EXPECT_TRUE(refuses([&] { open("split_2.msh"); }, "holds only partition 2"));
  }
}

TEST_F(Geo, SolidSavedWithoutItsVolumeIsRefused) {
  run(concat(square_geo, "Extrude{0, 0, 1}{Surface{1};} Physical Surface(1) = {1}; Mesh 3; Save ",
             path / "skin.msh", ";"));
  EXPECT_TRUE(refuses([&] { open("skin.msh"); }, "put the body in a `Physical Volume`"));
}

// Gmsh keeps a parameter until the process ends, so no other test may use this one's name.
TEST_F(Geo, ParametersReachTheScript) {
  const std::string rest = "n = cuts;" + grid;
  EXPECT_EQ(run("DefineConstant[ cuts = 4 ];" + rest, {{"cuts", 3}}).global_cells, 18);
  EXPECT_EQ(run("If (!Exists(cuts)) cuts = 4; EndIf " + rest, {{"cuts", 2}}).global_cells, 8);
  write("rest.inc", rest);
  EXPECT_EQ(run("DefineConstant[ cuts = 4 ]; Include \"rest.inc\";", {{"cuts", 1}}).global_cells, 2);
}

TEST_F(Geo, ParametersWithoutEffectAreRefused) {
  EXPECT_TRUE(refused(square_geo + "// m", "never uses it. Its parameters are: n.", {{"m", 3}}));
  EXPECT_TRUE(refused("DefineConstant[ m = 1 ];" + square_geo, "`m` has no effect", {{"m", 3}}));
  EXPECT_TRUE(refused("\nn = 4;" + grid, "part.geo:2 sets it again", {{"n", 3}}));
  EXPECT_TRUE(refused("DefineConstant[ n = 4 ]; n = 5;" + grid, "sets it again", {{"n", 3}}));
}

TEST_F(Geo, BrokenScriptsGiveGmshsMessage) {
  EXPECT_TRUE(refused("\nPoint(1) = {0, 0;", "line 2: syntax error"));
  EXPECT_TRUE(refused("Point(1) = {0, 0, depth};", "Unknown variable 'depth'"));
  EXPECT_TRUE(refused("Point(1) = {0, 0, 0};", "no surface or volume"));
  EXPECT_TRUE(refused("", "no surface or volume"));
  EXPECT_TRUE(refused(square_geo + "Mesh.MeshSizeMax = 0; Point(5) = {2, 2, 0}; Line(5) = {3, 5};",
                      "Gmsh cannot mesh the geometry"));
}

TEST_F(Geo, LastLineCountsWithoutItsNewline) {
  EXPECT_EQ(load("part.geo", square_geo + "Physical Curve(1) = {1};").groups.size(), 1);
}

TEST_F(Geo, EveryStatementOfAnUnendedLastLineCounts) {
  const std::string last = "Physical Curve(1) = {1}; Physical Curve(2) = {2};";
  EXPECT_EQ(load("part.geo", square_geo + last).groups.size(), 2);
  EXPECT_EQ(load("part.geo", square_geo + "For i In {1:3}\nPhysical Curve(i) = {i};\nEndFor").groups.size(),
            3);
  std::filesystem::create_directory(path / "sub");
  write("sub/outer.inc", "Include \"inner.inc\";\n");
  write("sub/inner.inc", last);
  EXPECT_EQ(run(square_geo + "Include \"sub/outer.inc\"; Mesh 2; Save \"saved.msh\";").groups.size(), 2);
  EXPECT_TRUE(std::filesystem::exists(path / "saved.msh"));
  EXPECT_TRUE(refused(square_geo + "Include StrCat(\"sub/\", \"inner.inc\");",
                      "inner.inc: the last line does not end"));
  write("sub/inner.inc", "\na = 1; b = c;");
  EXPECT_TRUE(refused(square_geo + "Include \"sub/outer.inc\";", "sub/inner.inc', line 2"));
}

TEST_F(Geo, ScriptThatGmshCannotRunGetsItsVersion) {
  const std::string script = square_geo + "Field[1] = OfTheFuture;";
  EXPECT_TRUE(refused(script, concat("Gmsh ", GMSH_API_VERSION_MAJOR, ".", GMSH_API_VERSION_MINOR, ".")));
  EXPECT_TRUE(refused(script, "it may need a newer one"));
}

const std::string plate = "SetFactory(\"OpenCASCADE\"); Rectangle(1) = {0, 0, 0, 1, 1};\n";

TEST_F(Geo, SizeReplacesTheScriptsButForItsFields) {
  size = 0.1;
  for (const char* own : {"", "Mesh.MeshSizeMax = 1e-6;", "MeshSize{:} = 0.01;", "Mesh.MeshSizeMin = 0.5;"}) {
    EXPECT_EQ(run(plate + own).boundary_facets().size(), 40) << own;
  }
  EXPECT_EQ(run(plate + "Mesh.ScalingFactor = 2;").boundary_facets().size(), 80);
  EXPECT_EQ(run(plate + "Field[1] = MathEval; Field[1].F = \"0.05\"; Background Field = 1;")
                .boundary_facets()
                .size(),
            80);
  EXPECT_TRUE(refused(plate + "Mesh 2;", "makes its own mesh"));
}

// Equilateral triangles of side h number 4 / (√3 h²) in a unit area, and a cube holds about 4.5 / h³
// tetrahedra.
TEST_F(Geo, TooManyCellsAreRefusedFromAnEstimate) {
  const std::string spot =
      "Field[1] = Box; Field[1].XMin = 0.4; Field[1].XMax = 0.6; Field[1].YMin = 0.4; "
      "Field[1].YMax = 0.6; Field[1].VIn = 1e-6; Field[1].VOut = 0.05; Background Field = 1;";
  const std::string layered =
      "Point(1) = {0, 0, 0}; Extrude{1, 0, 0}{Point{1}; Layers{20000};} "
      "Extrude{0, 1, 0}{Curve{1}; Layers{30000}; Recombine;}";
  for (const auto& [script, cells] : std::map<std::string, double>{
           {plate + "Mesh.MeshSizeMax = 1e-7; Mesh 2;", 2.3e14},
           {plate + spot, 2.3 * 0.04e12},
           {"n = 100000;" + grid, 2e10},
           {layered, 6e8},
           {"SetFactory(\"OpenCASCADE\"); Box(1) = {0, 0, 0, 1, 1, 1}; MeshSize{:} = 1e-4;", 4.5e12}}) {
    try {
      run(script);
      ADD_FAILURE() << script;
    } catch (const InputError& error) {
      const std::string message = error.what();
      ASSERT_NE(message.find("would have about "), std::string::npos) << message;
      EXPECT_NEAR(std::stod(message.substr(message.find("about ") + 6)) / cells, 1, 0.4) << script;
    }
  }
}

TEST_F(Geo, SmallCellsInFewPlacesAreNoReasonToRefuse) {
  EXPECT_LT(run(plate + "MeshSize{:} = 0.2; MeshSize{1} = 1e-7;").global_cells, 10'000);
}

TEST_F(Geo, ScalingFactorApplies) {
  const Mesh mesh = run(square_geo + "Mesh.ScalingFactor = 1e-3;");
  EXPECT_DOUBLE_EQ(std::ranges::max(mesh.coordinates)[0], 1e-3);
}

TEST_F(Geo, ScriptMayWorkOnItsOwnMesh) {
  EXPECT_EQ(run(square_geo + "Mesh 2; RefineMesh;").global_cells, 128);
}

TEST_F(Geo, CellsInNoGroupAreKeptWithANotice) {
  const Mesh mesh = run(square_geo + "Extrude{1, 0, 0}{Curve{2}; Layers{1};} Physical Surface(1) = {1};");
  EXPECT_EQ(mesh.global_cells, 40);
  ASSERT_EQ(notices.size(), 1);
  EXPECT_NE(notices[0].find("8 of 40 cells are in no physical group"), std::string::npos);
}

}  // namespace
}  // namespace cleave

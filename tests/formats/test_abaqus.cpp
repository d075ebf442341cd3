// Abaqus input files, in the manner of the programs that write them.
#include <algorithm>
#include <random>
#include <set>

#include "cleave/base/text.hpp"
#include "cleave/base/words.hpp"
#include "cleave/loading/read_whole.hpp"
#include "support/mesh_folder.hpp"

namespace cleave {
namespace {

// Two unit squares side by side: nodes 1 to 3 below, and 4 to 6 above.
const std::string strip_nodes = "*Node\n1, 0., 0.\n2, 1., 0.\n3, 2., 0.\n4, 0., 1.\n5, 1., 1.\n6, 2., 1.\n";
const std::string strip = strip_nodes + "*Element, type=CPS4R\n1, 1, 2, 5, 4\n2, 2, 3, 6, 5\n";
const std::string cube_nodes =
    "*Node\n1,0,0,0\n2,1,0,0\n3,1,1,0\n4,0,1,0\n5,0,0,1\n6,1,0,1\n7,1,1,1\n8,0,1,1\n";

const std::string from_cae = "*Heading\n** Job name: Job-1\n*Preprint, echo=NO\n*Part, name=Strip\n" + strip +
                             R"(*Nset, nset=End, generate
 3, 6, 3
*Elset, elset=End
 2,
*Elset, elset=_Lid_S3, internal, generate
 1, 2, 1
*Surface, type=ELEMENT, name=Lid
_Lid_S3, S3
*Solid Section, elset=End, material=Steel
,
*End Part
*Part, name=Spare
*End Part
*Assembly, name=Assembly
*Instance, name=A, part=Strip
*End Instance
*Instance, name="B 1", part=Strip
 10., 0., 0.
 10., 1., 0., 10., 1., 1., 89.9999990194245
*End Instance
*Node
 1, 5., 5., 0.
*Nset, nset=RP
 1,
*Nset, nset=Foot, instance="B 1"
 1, 4
*Nset, nset=Both
 A.End, "B 1".End, A.1
*Tie, name=Glue
A.Lid, "B 1".Lid
*End Assembly
*Material, name=Steel
*Elastic
210000., 0.3
*Step, name=Pull
*Node Output
U
*End Step
)";

const std::string from_hypermesh = "**\n** ABAQUS Input Deck\n**\n" + cube_nodes + R"(**HWCOLOR COMP 1 11
*ELEMENT,TYPE=C3D8R,ELSET=block
   7,   1,   2,   3,   4,   5,   6,   7,
   8
*ELEMENT,TYPE=MASS,ELSET=weight
   9,   1
*NSET, NSET=12
   1,   2,   3,   4,
*SURFACE, NAME = side, TYPE = ELEMENT
   7, S4
*SURFACE, NAME = skin
block,
*****
)";

using Places = std::set<Point>;

class Abaqus : public testing::Test, public Folder {
 protected:
  void read(const std::string& text) { mesh = load("job.inp", text); }
  testing::AssertionResult refused(const std::string& text, const std::string& words) {
    return refuses([&] { read(text); }, words);
  }
  [[nodiscard]] bool noted(const std::string& words) const {
    return join(notices, "\n").find(words) != std::string::npos;
  }
  [[nodiscard]] const Group& group(const std::string& name) const {
    return mesh.groups[find_groups(mesh.groups, name, "").at(0)];
  }
  [[nodiscard]] Places nodes(const std::string& name) const {
    Places places;
    for (const int index : find_groups(mesh.groups, name, "")) {
      for (const int node : mesh.nodes_of(index)) {
        places.insert(mesh.coordinates[node]);
      }
    }
    return places;
  }

  Mesh mesh;
};

TEST_F(Abaqus, InstancesAreMovedAndKeepTheirSets) {
  read(from_cae);
  EXPECT_EQ(mesh.global_nodes, 12);
  EXPECT_EQ(nodes("a.end"), (Places{{2, 0, 0}, {2, 1, 0}}));
  // Shifted by 10, and then turned about (10, 1).
  EXPECT_EQ(nodes("B 1.End"), (Places{{11, 3, 0}, {10, 3, 0}}));
  EXPECT_EQ(nodes("FOOT"), (Places{{11, 1, 0}, {10, 1, 0}}));
  EXPECT_EQ(nodes("B 1.Lid"), (Places{{10, 1, 0}, {10, 2, 0}, {10, 3, 0}}));
  EXPECT_EQ(nodes("Both").size(), 5);
  EXPECT_EQ(group("A").size, 2);
  EXPECT_TRUE(refuses([&] { static_cast<void>(group("Lid")); }, "may mean \"A.Lid\" or \"B 1.Lid\""));
  EXPECT_FALSE(has_group(mesh.groups, "_Lid_S3"));
  EXPECT_EQ(group("RP").size, 0);
  EXPECT_NE(group("RP").remark.find("reference points"), std::string::npos);
}

TEST_F(Abaqus, NodeSetAndElementSetOfOneNameStayApart) {
  read(from_cae);
  const int edge = find_groups(mesh.groups, "A.End", "").at(0);
  EXPECT_EQ(mesh.facets_of(edge).size(), 1);
  EXPECT_EQ(mesh.cells_of(group_for_region(mesh.groups, edge)).size(), 1);
}

TEST_F(Abaqus, WhatIsPassedOverIsSaid) {
  plane = "strain";
  read(from_cae);
  EXPECT_TRUE(noted("Passed over: *Solid Section, *Tie, *Material, *Elastic, *Step, *Node Output."));
  EXPECT_TRUE(noted("what *Tie would hold together is not joined"));
  EXPECT_TRUE(noted("no instance, and were passed over: Spare"));
  EXPECT_TRUE(noted("CPS4R elements stand for `-plane stress`"));
  plane = "stress";
  read(strip + "*Nset, nset=a\n1, 9\n");
  EXPECT_EQ(notices.size(), 1);
  EXPECT_TRUE(noted("'a' lists nodes or elements that the file does not have"));
}

TEST_F(Abaqus, FlatDeckHasSurfacesAndNumbersAsNames) {
  read(from_hypermesh);
  EXPECT_EQ(nodes("side"), (Places{{1, 0, 0}, {1, 1, 0}, {1, 0, 1}, {1, 1, 1}}));
  EXPECT_EQ(group("skin").size, 6);
  EXPECT_EQ(group("12").dimension, 2);
  EXPECT_FALSE(has_group(mesh.groups, "1"));
  EXPECT_TRUE(noted("no part of the body: 1 MASS"));
}

// The faces' nodes are those of the Abaqus manual.
TEST_F(Abaqus, FacesHaveAbaqussNumbers) {
  const std::vector<std::pair<std::string, Words>> elements{
      {"CPE3\n1,1,2,4", {"1,2", "2,4", "4,1"}},
      {"CAX4\n1,1,2,3,4", {"1,2", "2,3", "3,4", "4,1"}},
      {"C3D4\n1,1,2,4,5", {"1,2,4", "1,5,2", "2,5,4", "4,5,1"}},
      {"C3D5\n1,1,2,3,4,5", {"1,2,3,4", "1,5,2", "2,5,3", "3,5,4", "4,5,1"}},
      {"C3D6\n1,1,2,4,5,6,8", {"1,2,4", "5,8,6", "1,5,6,2", "2,6,8,4", "4,8,5,1"}},
      {"C3D8I\n1,1,2,3,4,5,6,7,8", {"1,2,3,4", "5,8,7,6", "1,5,6,2", "2,6,7,3", "3,7,8,4", "4,8,5,1"}}};
  for (const auto& [element, faces] : elements) {
    for (std::size_t face = 0; face < faces.size(); ++face) {
      read(concat(cube_nodes, "*Element,type=", element, "\n*Surface,name=s\n1,S", face + 1,
                  "\n*Nset,nset=n\n", faces[face], "\n"));
      EXPECT_EQ(nodes("s"), nodes("n")) << element << " S" << face + 1;
      EXPECT_EQ(group("s").size, 1);
    }
  }
}

TEST_F(Abaqus, CollapsedElementsBecomeSimplerOnes) {
  for (const auto& [element, corners] : std::map<std::string, int>{{"CPE4\n1,1,2,3,3", 3},
                                                                   {"C3D8\n1,1,2,3,3,5,6,7,7", 6},
                                                                   {"C3D8\n1,1,2,3,4,5,5,8,8", 6},
                                                                   {"C3D8\n1,1,2,3,4,5,5,5,5", 5},
                                                                   {"C3D8\n1,1,2,3,3,5,5,5,5", 4}}) {
    read(concat(cube_nodes, "*Element,type=", element, "\n"));
    EXPECT_EQ(mesh.cells.at(0).corners().size(), corners) << element;
  }
}

TEST_F(Abaqus, NodeSetsStandForWhatTheyCover) {
  read(strip_nodes + "*Element,type=CPE3,elset=all\n1,1,2,4\n2,2,5,4\n3,2,3,6\n4,2,6,5\n" +
       "*Nset,nset=corner\n4,1,2,3\n*Nset,nset=inner\n2,5\n*Nset,nset=ends\n1,3\n*Nset,nset=every,elset="
       "all\n");
  EXPECT_EQ(group("corner").size, 3);  // and not the edge from 2 to 4
  EXPECT_EQ(group("inner").dimension, 1);
  EXPECT_EQ(group("ends").dimension, 0);
  EXPECT_EQ(group("every").size, 4);
}

TEST_F(Abaqus, NodeSetsCountTheRimsAndCornersThatTheyTakeIn) {
  // 3 x 3 x 1 bricks; node 1 + x + 4y + 16z is at (x, y, z).
  std::string wall = "*Node\n";
  for (int i = 0; i < 32; ++i) {
    wall += concat(i + 1, ",", i % 4, ",", i / 4 % 4, ",", i / 16, "\n");
  }
  wall += "*Element, type=C3D8, elset=wall\n";
  for (const int first : {1, 2, 3, 5, 6, 7, 9, 10, 11}) {
    wall += concat(first);
    for (const int offset : {0, 1, 5, 4, 16, 17, 21, 20}) {
      wall += concat(",", first + offset);
    }
    wall += "\n";
  }
  read(wall + "*Nset, nset=side, generate\n1, 16\n*Nset, nset=bent\nside, 17, 18, 19, 20\n" +
       "*Nset, nset=both, generate\n1, 32\n*Nset, nset=twin\nboth\n*Elset, elset=twin\nwall\n" +
       "*Surface, name=skin\nwall,\n");
  EXPECT_EQ(group("bent").size, 9 + 3);
  for (const char* name : {"side", "bent", "skin", "wall"}) {
    EXPECT_EQ(group(name).stray_facets, 0) << name;
  }
  EXPECT_EQ(group("both").stray_facets, 12);
  EXPECT_EQ(group("twin").stray_facets, 12);

  // Four prisms fill a triangle with legs of 2. The sides over its legs hold the prism in their corner.
  std::string wedge = "*Node\n";
  for (int z = 0; z < 2; ++z) {
    int node = 10 * z;
    for (const char* xy : {"0,0", "1,0", "2,0", "0,1", "1,1", "0,2"}) {
      wedge += concat(++node, ",", xy, ",", z, "\n");
    }
  }
  read(wedge +
       "*Element, type=C3D6\n1,1,2,4,11,12,14\n2,2,3,5,12,13,15\n3,2,5,4,12,15,14\n4,4,5,6,14,15,16\n" +
       "*Nset, nset=legs\n1, 2, 3, 4, 6, 11, 12, 13, 14, 16\n");
  EXPECT_EQ(group("legs").size, 4 + 2);
  EXPECT_EQ(group("legs").stray_facets, 2);
}

TEST_F(Abaqus, FormOfTheTextDoesNotMatter) {
  read(strip + "*Nset, nset=low\n1, 2, 3\n");
  const std::string fingerprint = mesh.fingerprint;
  std::filesystem::create_directory(path / "sub");
  write("sub/mesh, 1.inp",
        "*NODE, INPUT=nodes.txt\n*Element, type=CPS4\n*Include, input=cells.txt\n2, 2, 3, 6, 5");
  write("sub/nodes.txt", strip_nodes.substr(6));
  write("cells.txt", "1, 1, 2, 5, 4");
  const std::string sets = "*Nset, nset=a\n1\n*Nset, nset=low\nA, 2\n*Nset, nset=LOW\n3\n";
  for (const std::string& text :
       Words{"\xEF\xBB\xBF" + replace_all(strip + sets, "\n", "\r\n") + "\x1A",
             replace_all(strip + sets, "\n", "\r"), lower(strip) + "* N SET ,\n nset = low,\n generate,\n1,3",
             replace_all(replace_all(strip, "1.", "1.0D+0"), " 0.,", "\t,") + sets,
             replace_all(strip, "5, 4", "\n** more\n\n5, 4,") + sets,
             "*Include, input=\"sub\\mesh, 1.inp\"\n" + sets,
             "*Part, name=P\n" + strip + sets + "*End Part\n"}) {
    read(text);
    EXPECT_EQ(mesh.fingerprint, fingerprint) << text;
    EXPECT_EQ(group("low").size, 2) << text;
  }
}

TEST_F(Abaqus, NodesMayBeInLocalSystems) {
  read(
      "*System\n1,1,0, 1,2,0\n*Node, system=C, nset=n\n1,0,0\n2,2,0\n*Node, nset=n\n3,0,3\n*System\n"
      "*Node\n4,-2,3\n*Element,type=CPS4\n1,1,2,4,3\n");
  EXPECT_EQ(nodes("n"), (Places{{1, 1, 0}, {1, 3, 0}, {-2, 1, 0}}));
}

// Gmsh's own writer is an independent account of the order of the nodes.
TEST_F(Abaqus, GmshsFilesGiveTheSameCellsAndCurvesAsItsMsh) {
  const std::string disc = "SetFactory(\"OpenCASCADE\"); Disk(1) = {0, 0, 0, 1}; Mesh.MeshSizeMax = 0.9;";
  const std::string boxes = "Recombine Surface{1};";
  const std::string raised = "Extrude{0, 0, 1}{Surface{1}; Layers{1};";
  const auto shape_of = [&](const std::string& name) {
    const ShapedMesh shaped = read_simplex_mesh(path / name, {}, notices);
    Point sum{};
    for (const auto& [count, corners, shape] : shaped.shape->elements()) {
      const Point middle = shaped.shape->midpoint(shape, shaped.mesh.coordinates[corners[0]],
                                                  shaped.mesh.coordinates[corners[1]]);
      add_scaled(sum, 1, {1, std::hypot(middle[0], middle[1]), middle[2]});
    }
    return sum;
  };
  for (const std::string& form :
       Words{"", boxes, raised + "}", raised + "Recombine;}", boxes + raised + "Recombine;}"}) {
    SCOPED_TRACE(form);
    const Mesh direct = load(
        "part.geo", concat(disc, form, "Physical Curve(\"rim\") = {1}; Physical Surface(\"base\") = {1}; ",
                           "Physical Volume(\"body\") = Volume{:}; Mesh.SaveGroupsOfNodes = 1; "
                           "Mesh.SecondOrderIncomplete = 1; Mesh 3; SetOrder 2; ",
                           "Save \"saved.inp\"; Save \"saved.msh\";\n"));
    mesh = open("saved.inp");
    EXPECT_EQ(mesh.global_cells, direct.global_cells);
    EXPECT_EQ(group("rim").size, direct.groups[0].size);
    EXPECT_EQ(group("base").size, direct.groups[1].size);
    EXPECT_LT(distance(shape_of("saved.inp"), shape_of("saved.msh")), 1e-9);
  }
}

TEST_F(Abaqus, FaultsAreRefusedWithTheirPlace) {
  EXPECT_TRUE(refused("", "no elements"));
  EXPECT_TRUE(refused("4 1 0 0 0\n", "job.inp:1: this is not an Abaqus input file"));
  EXPECT_TRUE(refused(std::string("\xFF\xFE*\0", 4), "UTF-16"));
  EXPECT_TRUE(refused(replace_all(strip, "3, 2.,", "3, nan,"), "job.inp:4: expected a finite number"));
  EXPECT_TRUE(refused(replace_all(strip, "CPS4R", "CPS3"), "job.inp:9: element 1 does not have the 3 nodes"));
  EXPECT_TRUE(refused(strip + "3, 1, 2", "cut short"));
  EXPECT_TRUE(refused(replace_all(strip, "CPS4R", "R3D4"), "only R3D4"));
  EXPECT_TRUE(refused(strip + "*Element, type=COH2D4\n3, 1, 2, 2, 1\n", "no cohesive elements"));
  EXPECT_TRUE(refused(strip + "3, 1, 2, 5, 9\n", "element 3 uses node 9"));
  EXPECT_TRUE(refused(strip + "2, 1, 2, 5, 4\n", "element 2 is given twice"));
  EXPECT_TRUE(refused(strip + "*Ngen\n1, 9\n", "job.inp:11: '*Ngen' makes or moves nodes"));
  EXPECT_TRUE(refused(strip + "*Nset, nset=a\nb\n", "job.inp:12: there is no node set 'b'"));
  EXPECT_TRUE(refused(strip + "*Nset, nset=a, generate\n1, 6, 0\n", "a step of 1 or more"));
  EXPECT_TRUE(refused(strip + "*Surface, name=a\n1, S5\n", "a CPS4R has S1 to S4"));
  EXPECT_TRUE(refused(strip + "*Include, input=absent.inp\n", "job.inp:11: there is no file 'absent.inp'"));
  EXPECT_TRUE(refused("*Part, name=P\n" + strip, "*End Part is missing"));
  size = 1;
  EXPECT_TRUE(refused(strip, "-mesh_size has no effect"));
}

TEST_F(Abaqus, SmallFileCannotAskForTooMuch) {
  read(strip + "*Nset, nset=all, generate\n1, 4000000000\n");
  EXPECT_EQ(group("all").size, 2);
  std::string doubling = strip + "*Nset, nset=s0\n1\n*Nset, nset=t0\n3\n";
  std::string many = strip;
  for (int i = 1; i <= 100; ++i) {
    doubling += concat("*Nset, nset=s", i, "\ns", i - 1, ",t", i - 1, "\n*Nset, nset=t", i, "\ns", i - 1,
                       ",t", i - 1, "\n");
  }
  read(doubling);
  EXPECT_EQ(group("s100").size, 2);
  for (std::uint64_t i = 0; i <= max_mesh_groups; ++i) {
    many += concat("*Elset, elset=s", i, "\n1\n");
  }
  EXPECT_TRUE(refused(many, "than the limit of 10000"));
  EXPECT_TRUE(refused("*Include, input=job.inp\n", "includes itself"));
  for (int i = 0; i < 15; ++i) {
    const std::string line = concat("*Include, input=", i + 1, ".inp\n");
    write(concat(i, ".inp"), line + line);
  }
  write("15.inp", "");
  EXPECT_TRUE(refused("*Include, input=0.inp\n", "10000 in all"));
  write("big.inp", "");
  std::filesystem::resize_file(path / "big.inp", max_mesh_bytes);  // sparse
  EXPECT_TRUE(refused("*Include, input=big.inp\n", "the limit is 8 GiB"));
}

// Any other exception, a crash or a hang fails. CLEAVE_FUZZ_TRIALS asks for a longer run.
TEST_F(Abaqus, DamagedFileIsReadOrRefused) {
  const char* asked = std::getenv("CLEAVE_FUZZ_TRIALS");
  const int trials = asked != nullptr ? std::stoi(asked) : 1000;
  const Words pieces{",",          "\n",    "*",          "\"", ".",  "=",     "-",   "0",           "7",
                     "4294967295", "1e308", ", generate", "A.", "S9", "C3D20", "B31", ", instance=A"};
  std::mt19937 random(1);
  int refusals = 0;
  for (int trial = 0; trial < trials; ++trial) {
    std::string text = trial % 2 == 0 ? from_cae : from_hypermesh;
    for (auto changes = 1 + random() % 3; changes > 0; --changes) {
      const std::size_t place = random() % text.size();
      const std::size_t source = random() % text.size();
      const std::size_t length = random() % 60;
      const Words insertions{
          pieces[length % pieces.size()], text.substr(source, length), "", {static_cast<char>(source)}};
      const std::size_t removed = random() % 4;
      text.replace(place, removed, insertions[random() % 4]);
    }
    std::filesystem::remove(path / "job.inp");  // overwriting would wait for the disk
    write("job.inp", text);
    notices.clear();
    try {
      const WholeMesh whole = trial % 4 < 2 ? read_whole_mesh(path / "job.inp", {}, notices)
                                            : read_simplex_mesh(path / "job.inp", {}, notices).mesh;
      ASSERT_FALSE(whole.cells.empty()) << text;
    } catch (const InputError& error) {
      ASSERT_TRUE(std::string(error.what()).starts_with(path.string())) << error.what();
      ++refusals;
    }
  }
  EXPECT_GT(refusals, trials / 10);
  EXPECT_LT(refusals, trials);
}

}  // namespace
}  // namespace cleave

// .msh files as users bring them, and each kind of fault in one.
#include <algorithm>
#include <bit>
#include <random>
#include <sstream>

#include "cleave/base/text.hpp"
#include "support/mesh_folder.hpp"

namespace cleave {
namespace {

std::string section(const char* name, const std::string& rows) {
  return concat("$", name, "\n", std::ranges::count(rows, '\n') + 1, "\n", rows, "\n$End", name, "\n");
}

// An element's row is: tag, type, 2, group, entity, nodes.
std::string msh2(const std::string& nodes, const std::string& elements, const std::string& names = "") {
  return "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" + (names.empty() ? "" : section("PhysicalNames", names)) +
         section("Nodes", nodes) + section("Elements", elements);
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

const std::string square = "1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0";
const std::string cube = square + "\n5 0 0 1\n6 1 0 1\n7 1 1 1\n8 0 1 1";
const std::string triangles = "1 2 2 1 1 1 2 3\n2 2 2 1 1 1 3 4";
const std::string with_base = triangles + "\n3 1 2 2 1 1 2";

// The square's two triangles as group 1 and its base as group 2, in any version of the format.
class Square {
 public:
  enum Encoding { text, little_endian, big_endian };

  Square(const std::string& version, Encoding encoding)
      : binary_(encoding != text), swap_(encoding == big_endian) {
    file = concat("$MeshFormat\n", version, binary_ ? " 1 8\n" : " 0 8\n");
    if (binary_) {
      put<int>({1});
    }
    file += "\n$EndMeshFormat\n";
    version == "2.2" ? write_2() : write_4(version == "4.1");
    file += "\n$EndElements\n";
  }

  std::string file;

 private:
  template <class Number>
  void put(std::initializer_list<Number> numbers) {
    for (const Number number : numbers) {
      auto bytes = std::bit_cast<std::array<char, sizeof(Number)>>(number);
      if (swap_ != (std::endian::native == std::endian::big)) {
        std::ranges::reverse(bytes);
      }
      file += binary_ ? std::string(bytes.begin(), bytes.end()) : concat(number, " ");
    }
  }

  void put_nodes(bool with_tags) {
    for (int tag = 1; tag <= 4; ++tag) {
      if (with_tags) {
        put<int>({tag});
      }
      put<double>({tag == 2 || tag == 3 ? 1.0 : 0.0, tag > 2 ? 1.0 : 0.0, 0});
    }
  }

  void write_2() {
    file += "$Nodes\n4\n";
    put_nodes(true);
    file += "\n$EndNodes\n$Elements\n3\n";
    binary_ ? put<int>({2, 2, 2, 1, 1, 1, 1, 2, 3, 2, 1, 1, 1, 3, 4, 1, 1, 2, 3, 2, 1, 1, 2})
            : static_cast<void>(file += with_base);
  }

  void write_4(bool newer) {
    using Size = std::uint64_t;
    file += "$Entities\n";
    put<Size>({0, 1, 1, 0});
    for (const int group : {-2, 1}) {
      put<int>({7});
      put<double>({0, 0, 0, 1, 1, 0});
      put<Size>({1});
      put<int>({group});
      put<Size>({0});
    }
    file += "\n$EndEntities\n$Nodes\n";
    newer ? put<Size>({1, 4, 1, 4}) : put<Size>({1, 4});
    newer ? put<int>({2, 7, 0}) : put<int>({7, 2, 0});
    newer ? put<Size>({4, 1, 2, 3, 4}) : put<Size>({4});
    put_nodes(!newer);
    file += "\n$EndNodes\n$Elements\n";
    newer ? put<Size>({2, 3, 1, 3}) : put<Size>({2, 3});
    newer ? put<int>({1, 7, 1}) : put<int>({7, 1, 1});
    put<Size>({1});
    newer ? put<Size>({3, 1, 2}) : put<int>({3, 1, 2});
    newer ? put<int>({2, 7, 2}) : put<int>({7, 2, 2});
    put<Size>({2});
    newer ? put<Size>({1, 1, 2, 3, 2, 1, 3, 4}) : put<int>({1, 1, 2, 3, 2, 1, 3, 4});
  }

  bool binary_;
  bool swap_;
};

std::vector<std::string> square_in_every_format() {
  std::vector<std::string> files;
  for (const char* version : {"2.2", "4", "4.1"}) {
    for (const auto encoding : {Square::text, Square::little_endian, Square::big_endian}) {
      files.push_back(Square(version, encoding).file);
    }
  }
  return files;
}

class Msh : public testing::Test, public Folder {
 protected:
  Mesh read(const std::string& content) { return load("part.msh", content); }
  testing::AssertionResult refused(const std::string& content, const std::string& words) {
    return refuses([&] { read(content); }, words);
  }
};

TEST_F(Msh, OrdinaryFilesGiveTheCleanMesh) {
  const std::string clean = msh2(square, with_base);
  std::vector<std::string> files = square_in_every_format();
  files.insert(files.end(),
               {
                   replaced(clean, "\n", "\r\n"),
                   "\xEF\xBB\xBF" + replaced(clean, " ", " \t"),
                   "$Comments\n$Nodes\n$EndComments\n" + clean + "$NodeData\n1\n$EndNodeData",
                   msh2(square, "1 2 2 1 1 1 3 2\n2 2 2 1 1 1 3 4\n3 1 2 2 1 2 1"),  // both senses
                   msh2(square, with_base + "\n4 2 2 1 1 3 1 2\n5 1 2 2 1 1 2"),     // listed twice
                   msh2(replaced(square, "1 1 0", "1 1 1e-15"), with_base),
                   // Gaps in the numbering, no order, and an unused node off the plane.
                   msh2("9000000000 0 1 0\n20 1 0 0\n5 0 0 0\n21 7 7 7\n30 +1 1e0 -0",
                        "8 2 2 1 1 5 20 30\n4 2 2 1 1 5 30 9000000000\n3 1 2 2 1 5 20"),
               });
  const std::string fingerprint = read(clean).fingerprint;
  for (const std::string& file : files) {
    const Mesh mesh = read(file);
    EXPECT_EQ(mesh.fingerprint, fingerprint) << file;
    ASSERT_EQ(mesh.groups.size(), 2) << file;
    EXPECT_EQ(describe_group(mesh.groups[0]), "curve:2");
    EXPECT_EQ(mesh.groups[0].size, 1);
    EXPECT_EQ(mesh.groups[1].size, 2);
    EXPECT_TRUE(notices.empty());
  }
}

TEST_F(Msh, FingerprintTellsMeshesApart) {
  const std::string fingerprint = read(msh2(square, triangles)).fingerprint;
  EXPECT_NE(read(msh2(replaced(square, "3 1 1", "3 1 1.000001"), triangles)).fingerprint, fingerprint);
  EXPECT_NE(read(msh2(square, "1 2 2 1 1 1 2 4\n2 2 2 1 1 2 3 4")).fingerprint, fingerprint);
}

TEST_F(Msh, DoubledNodesStayDoubled) {
  const Mesh mesh = read(msh2(square + "\n5 0 0 0", "1 2 2 1 1 1 2 3\n2 2 2 1 1 5 3 4"));
  EXPECT_EQ(mesh.global_nodes, 5);
  EXPECT_EQ(mesh.boundary_facets().size(), 6);
}

TEST_F(Msh, FlatMeshKeepsItsHeight) {
  const Mesh mesh = read(msh2("1 0 0 3\n2 1 0 3\n3 1 1 3\n4 0 1 3", triangles));
  EXPECT_EQ(mesh.dimension, 2);
  EXPECT_TRUE(std::ranges::all_of(mesh.coordinates, [](const auto& x) { return x[2] == 3; }));
}

TEST_F(Msh, CellsMayBeInSeveralGroupsOrNone) {
  const Mesh mesh = read(msh2(square, "1 2 2 5 1 1 2 3\n2 2 2 6 1 1 2 3\n3 2 0 1 3 4"));
  EXPECT_EQ(mesh.global_cells, 2);
  EXPECT_EQ(mesh.cells_of(0).size(), 1);
  EXPECT_EQ(mesh.cells_of(0), mesh.cells_of(1));
}

TEST_F(Msh, StraightAnglesAndThinCellsAreUsable) {
  EXPECT_EQ(read(msh2(replaced(square, "3 1 1", "3 0.5 0.5"), "1 3 0 1 2 3 4")).global_cells, 1);
  EXPECT_EQ(read(msh2("1 0 0 0\n2 1e-9 0 0\n3 0 1e-15 0", "1 2 0 1 2 3")).global_cells, 1);
}

TEST_F(Msh, NoticesTellWhatIsNotUsed) {
  const auto notice = [&] { return notices.size() == 1 ? notices[0] : "not one notice"; };
  EXPECT_EQ(read(msh2(square + "\n5 .5 0 0\n6 1 .5 0\n7 .5 .5 0", "1 9 0 1 2 3 5 6 7")).global_nodes, 3);
  EXPECT_NE(notice().find("only the corners are used"), std::string::npos);
  read(msh2(square + "\n5 .2 .2 0", with_base + "\n4 1 2 2 1 1 5"));
  EXPECT_NE(notice().find("1 of the 2 elements of curve:2 are not part of any cell"), std::string::npos);
  read(msh2(square, triangles, "1 9 \"top\""));
  EXPECT_NE(notice().find("\"top\" (curve:9) has no elements"), std::string::npos);
}

TEST_F(Msh, GroupsAreFoundByNameOrNumber) {
  const Mesh mesh =
      read(msh2(square, with_base + "\n4 15 2 1 1 3\n5 1 2 3 1 3 4\n6 1 2 4 1 2 3\n7 15 2 8 1 1",
                "1 2 \"  lower edge \"\n1 3 \"上边\"\n1 4 \"c\xF4t\xE9\"\n2 1 \"id:1\"\n0 8 \"3\""));
  const auto found = [&](const std::string& name) {
    const std::vector<int> indices = find_groups(mesh.groups, name, "-bc_a_group");
    return indices.size() == 1 ? describe_group(mesh.groups[indices[0]]) : "several";
  };
  EXPECT_EQ(found("lower edge"), "\"lower edge\" (curve:2)");
  EXPECT_EQ(found("2"), "\"lower edge\" (curve:2)");
  EXPECT_EQ(found("上边"), "\"上边\" (curve:3)");
  EXPECT_EQ(found("côté"), "\"côté\" (curve:4)");  // from Latin-1
  EXPECT_EQ(found("id:1"), "\"id:1\" (surface:1)");
  EXPECT_EQ(found("point:1"), "point:1");
  EXPECT_FALSE(has_group(mesh.groups, ""));
  EXPECT_TRUE(
      refuses([&] { found("1"); }, "-bc_a_group: the number 1 is ambiguous: it means 2 groups, point:1 and"));
  EXPECT_TRUE(refuses([&] { found("3"); }, "ambiguous"));
  EXPECT_TRUE(
      refuses([&] { found("top"); }, "no group \"top\". Its groups are: point:1, \"3\" (point:8), \"lower"));
  EXPECT_TRUE(refuses([&] { find_groups({}, "top", ""); }, "no physical groups at all"));
}

TEST_F(Msh, UnusableCellsAreRefused) {
  EXPECT_TRUE(refused(msh2(cube, "1 6 0 1 2 3 5 7 6"), "tangled"));
  EXPECT_TRUE(refused(msh2(cube, "1 7 0 1 2 4 3 5"), "tangled"));
  EXPECT_TRUE(
      refused(msh2(cube, "1 34 0 1 2 3 4 5"), "part.msh:17: the mesh has elements of Gmsh's type 34"));
  EXPECT_TRUE(refused(msh2(cube + "\n9 0 0 2", "1 5 0 1 2 3 4 5 6 7 8\n2 4 0 5 6 8 9"), "with a triangle"));
  EXPECT_TRUE(refused(msh2(cube, "1 6 0 1 2 3 5 6 7\n2 4 0 1 3 4 7"), "is a prism with a face of four"));
  EXPECT_TRUE(refused(msh2(cube, "1 2 0 1 2 3\n2 2 0 1 3 8"), "curved or tilted surface"));
  EXPECT_TRUE(
      refused(msh2(square + "\n5 2 0 0", triangles + "\n9 2 0 1 2 5"), "element 9 near (1, 0) is flat"));
  EXPECT_TRUE(refused(msh2(square + "\n5 0 0 0", "1 2 0 1 5 3"), "flat"));
  EXPECT_TRUE(refused(msh2(square, "1 3 0 1 2 3 3"), "one node twice"));
  EXPECT_TRUE(refused(msh2(square, "1 4 0 1 2 3 4"), "no volume"));
  EXPECT_TRUE(refused(msh2(square, "1 3 0 1 2 4 3"), "tangled"));
  EXPECT_TRUE(refused(msh2(replaced(square, "3 1 1", "3 .3 .3"), "1 3 0 1 2 3 4"), "tangled"));
  EXPECT_TRUE(refused(msh2(cube, "1 5 0 1 2 3 4 5 6 8 7"), "tangled"));
  EXPECT_TRUE(refused(msh2(square, "1 2 0 1 2 3\n2 2 0 1 2 4"), "overlap"));
  EXPECT_TRUE(refused(msh2(cube, "1 4 0 1 2 3 5\n2 4 0 1 2 3 7"), "overlap"));
  EXPECT_TRUE(refused(msh2(square, "1 1 2 1 1 1 2"), "put the body in a `Physical Surface`"));
}

TEST_F(Msh, DamagedFilesAreRefused) {
  const std::string clean = msh2(square, triangles);
  EXPECT_TRUE(refused("", "empty"));
  EXPECT_TRUE(refused(" \r\n", "empty"));
  EXPECT_TRUE(refused("$NOD\n", "version 1"));
  EXPECT_TRUE(refused("\xFF\xFE$", "UTF-16"));
  EXPECT_TRUE(refused("version https://git-lfs", "git lfs pull"));
  EXPECT_TRUE(refused(replaced(clean, "2.2", "3"), "part.msh:2: MSH version 3"));
  EXPECT_TRUE(refused(replaced(clean, "2.2 0", "2.2 1"), "says that the file is binary"));
  EXPECT_TRUE(
      refused(replaced(clean, "3 1 1", "3 1,5 1"), "part.msh:8: expected a number, and found \"1,5\""));
  EXPECT_TRUE(
      refused(replaced(clean, "3 1 1", "3 nan 1"), "part.msh:8: a node has a coordinate that is not finite"));
  EXPECT_TRUE(refused(replaced(clean, "$Nodes\n4", "$Nodes\n3"), "holds more than its header says"));
  EXPECT_TRUE(refused(replaced(clean, "$Nodes\n4", "$Nodes\n5"), "holds less than its header says"));
  EXPECT_TRUE(refused(replaced(clean, "$Nodes\n4", "$Nodes\n4000"), "too short to hold them"));
  EXPECT_TRUE(refused(replaced(clean, "$Nodes\n4", "$Nodes\n4000000000000"), "the limit is 50000000"));
  EXPECT_TRUE(refused(replaced(clean, "$Elements\n2", "$Elements\n90000000"), "the limit is 80000000"));
  EXPECT_TRUE(
      refused(replaced(Square("4.1", Square::text).file, "0 4 1 2", "0 9999999999 1 2"), "a block claims"));
  EXPECT_TRUE(refused(msh2(square, "1 2 0 1 2 7"), "element 1 uses node 7"));
  EXPECT_TRUE(refused(msh2(square + "\n4 5 5 0", triangles), "node 4 is given twice"));
  EXPECT_TRUE(
      refused(clean.substr(0, clean.find("$Elements")) + "$Elements\n0\n$EndElements", "no elements"));
}

TEST_F(Msh, OtherFilesAreRefused) {
  EXPECT_TRUE(refuses([&] { open("absent.msh"); }, "No such file"));
  EXPECT_TRUE(refuses([&] { open("."); }, "not a regular file"));
  EXPECT_TRUE(refuses([&] { load("part.stl", "solid part\n"); }, "Export a part as STEP"));
  EXPECT_TRUE(refuses([&] { load("part.msh", msh2(square, triangles), {{"h", 1}}); }, "`h` has no effect"));
  std::filesystem::resize_file(path / "part.msh", max_mesh_bytes + 1);  // sparse
  EXPECT_TRUE(refuses([&] { open("part.msh"); }, "the limit is 8 GiB"));
}

TEST_F(Msh, LongFileIsReadInPieces) {
  std::string nodes = square;
  for (int node = 5; node < 100'000; ++node) {
    nodes += concat("\n", node, " 0.123456789 0.987654321 0");
  }
  const std::string comment = "$Comments\n" + std::string(3 << 20, 'x') + "\n$EndComments\n";
  EXPECT_EQ(read(comment + msh2(nodes, triangles)).global_cells, 2);
  EXPECT_TRUE(
      refused(comment + msh2(replaced(nodes, "\n90000 0.1", "\n90000 ?.1"), triangles), "part.msh:90008: "));
}

TEST_F(Msh, NoScriptRuns) {
  const std::string script = concat("Printf(\"ran\") > ", path / "witness", ";\n");
  EXPECT_TRUE(refused(script, "not a Gmsh mesh"));
  EXPECT_TRUE(refused(msh2(square, triangles) + script, "expected a section"));
  write("part.msh.opt", script);
  EXPECT_EQ(read(msh2(square, triangles)).global_cells, 2);
  EXPECT_FALSE(std::filesystem::exists(path / "witness"));
}

TEST_F(Msh, FileCutAnywhereIsRefusedAsCut) {
  for (const std::string& file : square_in_every_format()) {
    for (std::size_t size = std::string_view("$MeshFormat").size(); size + 1 < file.size(); ++size) {
      ASSERT_TRUE(refused(file.substr(0, size), "cut short")) << size << " bytes of " << file;
    }
  }
}

TEST_F(Msh, FileWithWrongBytesIsReadOrRefused) {
  std::mt19937 random(1);
  int refusals = 0;
  for (const std::string& file : square_in_every_format()) {
    for (int trial = 0; trial < 60; ++trial) {
      std::string damaged = file;
      damaged[random() % file.size()] = static_cast<char>(trial % 2 == 0 ? random() : '0' + random() % 10);
      try {
        EXPECT_LE(read(damaged).global_nodes, 4);
      } catch (const InputError&) {
        ++refusals;
      }
    }
  }
  EXPECT_GT(refusals, 0);
}

}  // namespace
}  // namespace cleave

// Gmsh's MSH formats 2, 4.0 and 4.1.
//
// The Gmsh SDK is not used for this. It runs a script that is merely named .msh, or lies beside one; it
// believes the counts in a header; and loading its libraries takes longer than many a whole run.
#include <algorithm>
#include <cmath>
#include <filesystem>
#include <limits>
#include <set>
#include <utility>

#include "cleave/base/error.hpp"
#include "cleave/base/text.hpp"
#include "cleave/formats/gmsh_model.hpp"
#include "cleave/formats/msh_scanner.hpp"
#include "cleave/formats/neper_sets.hpp"

namespace cleave {
namespace {

enum class Version { v2, v40, v41 };

class MshReader {
 public:
  MshReader(const std::string& file, Detail detail) : file_(file), in_(file) { model_.detail = detail; }

  GmshModel read() {
    bool has_elements = false;
    for (auto section = in_.begin_section(); !section.empty(); section = in_.begin_section()) {
      if (section == "MeshFormat") {
        read_format();
      } else if (section == "PhysicalNames") {
        read_names();
      } else if (section == "Entities" || section == "PartitionedEntities") {
        read_entities(section != "Entities");
      } else if (section == "Nodes" || section == "ParametricNodes") {
        version_ == Version::v2 ? read_nodes_2(section != "Nodes") : read_nodes_4();
      } else if (section == "Elements") {
        version_ == Version::v2 ? read_elements_2() : read_elements_4();
        has_elements = true;
      } else if (section == "NSets" || section == "Fasets") {
        neper_sets_.read(in_, section == "Fasets");
        continue;
      } else {
        model_.is_periodic = model_.is_periodic || section == "Periodic" || section == "Periodicity";
        in_.skip_section();
        continue;
      }
      in_.end_section();
    }
    if (!has_elements) {
      in_.fail(
          "the file ends with no $Elements section: it was cut short, or saved before meshing. Mesh the "
          "geometry (gmsh -2, or gmsh -3) and save it again.");
    }
    require_all_partitions();
    neper_sets_.add_groups(file_, model_);
    return std::move(model_);
  }

 private:
  // Refuses a file that holds only one partition of a mesh. MSH 2 does not say how many partitions there are,
  // so if all cells are in the first one, the file's name decides.
  void require_all_partitions() const {
    if (partitions_.empty() || partitions_.rbegin()->second.size() != 1) {
      return;
    }
    const int partition = *partitions_.rbegin()->second.begin();
    if (partition_count_ > 1 || partition > 1 ||
        std::filesystem::path(file_).stem().string().ends_with("_1")) {
      throw InputError(concat(file_, ": this file holds only partition ", partition,
                              " of a mesh that was split into several files. Save the mesh whole, without "
                              "-part_split or Mesh.PartitionSplitMeshFiles: cleave partitions it."));
    }
  }

  void read_format() {
    const double version = in_.real();
    if (version >= 2 && version < 3) {
      version_ = Version::v2;
    } else if (version == 4 || version == 4.1) {
      version_ = version == 4 ? Version::v40 : Version::v41;
    } else {
      in_.fail(concat("MSH version ", version,
                      " is not supported: cleave reads 2.2, 4.0 and 4.1. Save with `-format msh41`."));
    }
    const bool binary = in_.integer() != 0;
    const int size_bytes = in_.integer();
    if (binary && size_bytes != 8 && (size_bytes != 4 || version_ != Version::v41)) {
      in_.fail(concat("binary numbers of ", size_bytes, " bytes are not supported. Save the mesh as text."));
    }
    if (binary) {
      in_.start_binary(size_bytes);
    }
  }

  void read_names() {
    for (auto left = in_.count("group names", max_mesh_groups); left > 0; --left) {
      const int dimension = read_dimension();
      const int number = read_group();
      const std::string_view line = in_.rest_of_line();
      const auto open = line.find('"');
      const auto close = line.rfind('"');
      model_.group_names[{dimension, number}] = open < close ? line.substr(open + 1, close - open - 1) : line;
    }
  }

  void read_entities(bool partitioned) {
    in_.begin_data();
    if (partitioned) {
      if (version_ != Version::v41) {
        in_.fail("a partitioned mesh must be in MSH 2.2 or 4.1. Save it whole: cleave partitions it.");
      }
      partition_count_ = in_.size();
      skip_integers(2 * in_.count("ghost entities", max_mesh_elements));
    }
    std::array<std::uint64_t, 4> counts{};
    for (auto& count : counts) {
      count = in_.count("entities", max_mesh_elements);
    }
    for (int dimension = 0; dimension < 4; ++dimension) {
      for (auto left = counts[dimension]; left > 0; --left) {
        read_entity(dimension, partitioned);
      }
    }
  }

  void read_entity(int dimension, bool partitioned) {
    model_.geometry_dimension = std::max(model_.geometry_dimension, dimension);
    const std::pair key{dimension, in_.integer()};
    std::vector<int>& groups = entity_groups_[key];
    bool between_partitions = false;
    if (partitioned) {
      between_partitions = in_.integer() != dimension;
      in_.integer();
      for (auto left = in_.count("partitions", max_mesh_elements); left > 0; --left) {
        entity_partitions_[key].push_back(in_.integer());
      }
    }
    skip_reals(dimension == 0 && version_ == Version::v41 ? 3 : 6);
    groups.resize(in_.count("physical groups", max_mesh_groups));
    std::ranges::generate(groups, [this] { return read_group(); });
    if (between_partitions) {
      groups.clear();  // These are the groups of the entity that was cut, which has another dimension.
    }
    if (dimension > 0) {
      skip_integers(in_.count("bounding entities", max_mesh_elements));
    }
  }

  void read_nodes_2(bool parametric) {
    auto left = in_.count("nodes", max_mesh_nodes - model_.nodes.size());
    in_.begin_data();
    for (; left > 0; --left) {
      model_.nodes.push_back({read_tag(), read_position()});
      if (parametric) {
        const int dimension = read_dimension();
        in_.integer();
        skip_reals(dimension % 3);
      }
    }
  }

  void read_nodes_4() {
    auto [blocks, left] = read_totals("nodes", max_mesh_nodes - model_.nodes.size());
    for (; blocks > 0; --blocks) {
      const int dimension = read_entity_key().first;
      const int parameters = in_.integer() != 0 ? dimension : 0;
      const std::size_t first = model_.nodes.size();
      const auto count = read_block_size("nodes", left);
      for (std::size_t i = 0; version_ == Version::v41 && i < count; ++i) {
        model_.nodes.push_back({read_tag(), {}});
      }
      for (std::size_t i = 0; i < count; ++i) {
        if (version_ == Version::v40) {
          model_.nodes.push_back({read_tag(), {}});
        }
        model_.nodes[first + i].position = read_position();
        skip_reals(parameters);
      }
    }
    check_total("nodes", left);
  }

  void read_elements_2() {
    auto left = in_.count("elements", max_mesh_elements);
    in_.begin_data();
    std::map<std::pair<int, int>, std::size_t> block_of;  // by type and group
    while (left > 0) {
      // A text file gives the tag, the type and the number of labels for each element. A binary file gives
      // the last two once for a run of elements.
      std::uint64_t tag = in_.binary() ? 0 : read_tag();
      const int type = in_.integer();
      auto run = take(in_.binary() ? static_cast<unsigned>(in_.integer()) : 1, "elements", left);
      const auto labels = in_.checked_count(static_cast<unsigned>(in_.integer()), "tags", max_mesh_groups);
      for (; run > 0; --run) {
        tag = in_.binary() ? read_tag() : tag;
        const int group = labels > 0 ? read_group() : 0;
        const int partition = read_partition_2(labels > 0 ? labels - 1 : 0);
        const auto [entry, is_new] = block_of.try_emplace({type, group}, model_.blocks.size());
        if (is_new) {
          add_block(type, group != 0 ? std::vector{group} : std::vector<int>{});
        }
        ElementBlock& block = model_.blocks[entry->second];
        read_element(tag, block);
        if (partition > 0) {
          partitions_[block.type.dimension].insert(partition);
        }
      }
    }
  }

  // Reads the labels that follow the group: the entity, the number of partitions, and the partitions with the
  // owner first. Returns the owner, or 0 if there is none.
  int read_partition_2(std::uint64_t labels) {
    int partition = 0;
    for (std::uint64_t label = 0; label < labels; ++label) {
      const int value = in_.integer();
      partition = label == 2 ? value : partition;
    }
    return partition;
  }

  void read_elements_4() {
    auto [blocks, left] = read_totals("elements", max_mesh_elements);
    for (; blocks > 0; --blocks) {
      const std::pair key = read_entity_key();
      add_block(in_.integer(), entity_groups_[key]);
      // Newer Gmsh lists the entities of all partitions in each one's file.
      for (const int partition : std::exchange(entity_partitions_[key], {})) {
        partitions_[key.first].insert(partition);
      }
      for (auto count = read_block_size("elements", left); count > 0; --count) {
        read_element(read_tag(), model_.blocks.back());
      }
    }
    check_total("elements", left);
  }

  void add_block(int gmsh_type, const std::vector<int>& groups) {
    const auto type = element_type(gmsh_type);
    if (!type) {
      in_.fail(unsupported_element(gmsh_type));
    }
    memberships_ += groups.size();
    if (memberships_ > max_mesh_elements) {
      in_.fail(concat("the groups hold more than the limit of ", max_mesh_elements,
                      " elements. Use fewer groups."));
    }
    model_.blocks.push_back({*type, groups, {}, {}, {}});
  }

  void read_element(std::uint64_t tag, ElementBlock& block) {
    block.tags.push_back(tag);
    for (int a = 0; a < block.type.nodes; ++a) {
      const std::uint64_t node = read_tag();
      if (a < block.type.corners) {
        block.corners.push_back(node);
      } else if (model_.detail == Detail::shape && a < block.type.corners + block.type.edge_nodes()) {
        block.edge_nodes.push_back(node);
      }
    }
  }

  // Reads the numbers of blocks and of items, which open a section in version 4.
  std::pair<std::uint64_t, std::uint64_t> read_totals(const char* what, std::uint64_t limit) {
    in_.begin_data();
    const auto blocks = in_.count("blocks", max_mesh_elements);
    const auto total = in_.count(what, limit);
    if (version_ == Version::v41) {
      in_.size();
      in_.size();
    }
    return {blocks, total};
  }

  std::uint64_t read_block_size(const char* what, std::uint64_t& left) {
    return take(in_.size(), what, left);
  }

  std::uint64_t take(std::uint64_t count, const char* what, std::uint64_t& left) const {
    if (count > left) {
      in_.fail(concat("a block claims ", count, " ", what,
                      ", more than the section's header allows. Save the mesh from Gmsh again."));
    }
    left -= count;
    return count;
  }

  void check_total(const char* what, std::uint64_t left) const {
    if (left > 0) {
      in_.fail(concat("the section holds ", left, " fewer ", what,
                      " than its header says. Save the mesh from Gmsh again."));
    }
  }

  // Reads an entity's dimension and tag.
  std::pair<int, int> read_entity_key() {
    if (version_ == Version::v41) {
      return {read_dimension(), in_.integer()};
    }
    const int tag = in_.integer();
    return {read_dimension(), tag};
  }

  int read_dimension() {
    const int dimension = in_.integer();
    if (dimension < 0 || dimension > 3) {
      in_.fail(concat("expected a dimension from 0 to 3, and found ", dimension,
                      ". Save the mesh from Gmsh again."));
    }
    return dimension;
  }

  // The sign only gives an orientation.
  int read_group() { return std::abs(std::max(in_.integer(), -std::numeric_limits<int>::max())); }

  std::uint64_t read_tag() {
    return in_.binary() && version_ != Version::v41 ? static_cast<unsigned>(in_.integer()) : in_.size();
  }

  std::array<double, 3> read_position() {
    const std::array position{in_.real(), in_.real(), in_.real()};
    if (!std::ranges::all_of(position, [](double x) { return std::isfinite(x); })) {
      in_.fail("a node has a coordinate that is not finite. Repair the geometry and mesh it again.");
    }
    return position;
  }

  void skip_integers(std::uint64_t count) {
    for (; count > 0; --count) {
      in_.integer();
    }
  }

  void skip_reals(int count) {
    for (; count > 0; --count) {
      in_.real();
    }
  }

  std::string file_;
  MshScanner in_;
  Version version_ = Version::v2;
  GmshModel model_;
  NeperSets neper_sets_;
  std::uint64_t memberships_ = 0;  // This counts the pairs of a block and a group.
  std::map<std::pair<int, int>, std::vector<int>> entity_groups_;
  std::map<std::pair<int, int>, std::vector<int>> entity_partitions_;
  std::uint64_t partition_count_ = 0;
  // It lists, by dimension, the partitions that have elements here.
  std::map<int, std::set<int>> partitions_;
};

}  // namespace

GmshModel read_msh(const std::string& file, Detail detail) { return MshReader(file, detail).read(); }

}  // namespace cleave

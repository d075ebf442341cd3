#include "cleave/linear/dissection.hpp"

#include <metis.h>

#include <algorithm>
#include <numeric>

#include "cleave/petsc/collective.hpp"
#include "cleave/petsc/log.hpp"

namespace cleave {
namespace {

using Front = Dissection::Front;

// Of two neighbours on different ranks, the one on the higher rank is in the interface.
bool in_interface(const NodeGraph& graph, int node) {
  const std::span<const int> ghosts = graph.neighbours(node, true);
  const std::vector<PetscInt>& rows = graph.mesh().node_rows;
  return !ghosts.empty() && rows[ghosts.front()] < rows[node];
}

// The solver's rows of all ranks' interface nodes, rising.
std::vector<PetscInt> interface_rows(const NodeGraph& graph) {
  const Mesh& mesh = graph.mesh();
  std::vector<PetscInt> own;
  for (int node = 0; node < graph.size(); ++node) {
    if (in_interface(graph, node)) {
      own.push_back(mesh.node_rows[node]);
    }
  }
  const auto count = static_cast<int>(own.size());
  std::vector<int> counts(size_of(mesh.comm));
  check(MPI_Allgather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, mesh.comm));
  std::vector<int> starts(counts.size() + 1);
  std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);
  std::vector<PetscInt> rows(starts.back());
  check(MPI_Allgatherv(own.data(), count, MPIU_INT, rows.data(), counts.data(), starts.data(), MPIU_INT,
                       mesh.comm));
  return rows;
}

// The owned nodes outside the interface, in an order that keeps the factor sparse.
std::vector<int> order_interior(const NodeGraph& graph) {
  std::vector<int> interior;
  std::vector<idx_t> index(graph.size(), -1);
  for (int node = 0; node < graph.size(); ++node) {
    if (!in_interface(graph, node)) {
      index[node] = static_cast<idx_t>(interior.size());
      interior.push_back(node);
    }
  }
  std::vector<idx_t> starts{0};
  std::vector<idx_t> edges;
  for (const int node : interior) {
    for (const int other : graph.neighbours(node, false)) {
      if (other != node && index[other] >= 0) {
        edges.push_back(index[other]);
      }
    }
    starts.push_back(static_cast<idx_t>(edges.size()));
  }
  if (edges.empty()) {
    return interior;
  }
  auto count = static_cast<idx_t>(interior.size());
  std::vector<idx_t> order(count);
  std::vector<idx_t> inverse(count);
  const int status =
      METIS_NodeND(&count, starts.data(), edges.data(), nullptr, nullptr, order.data(), inverse.data());
  check(status == METIS_OK ? 0 : PETSC_ERR_LIB);
  std::vector<int> ordered(count);
  std::transform(order.begin(), order.end(), ordered.begin(), [&](idx_t i) { return interior[i]; });
  return ordered;
}

template <class Visit>
void for_each_coupled_position(const NodeGraph& graph, const Dissection& tree, int position,
                               const Visit& visit) {
  for (const bool ghosts : {false, true}) {
    for (const int other : graph.neighbours(tree.nodes[position], ghosts)) {
      visit(tree.positions[other]);
    }
  }
}

// The elimination tree with a column of the factor for each interior position, and one for the root.
struct Columns {
  std::vector<int> parents;
  std::vector<int> heights;  // entries below the diagonal
};

Columns count_columns(const NodeGraph& graph, const Dissection& tree, int interior) {
  Columns columns{std::vector<int>(interior, interior), std::vector<int>(interior)};
  // The columns in which a row has entries lie on the tree's paths from its neighbours up to it.
  std::vector<int> reached_by(interior, -1);
  const auto climb = [&](int column, int row) {
    for (; column < std::min(row, interior) && reached_by[column] != row; column = columns.parents[column]) {
      reached_by[column] = row;
      ++columns.heights[column];
      columns.parents[column] = std::min(columns.parents[column], row);
    }
  };
  std::vector<std::pair<int, int>> interface_entries;
  for (int position = 0; position < interior; ++position) {
    for_each_coupled_position(graph, tree, position, [&](int other) {
      if (other >= interior) {
        interface_entries.emplace_back(other, position);
      } else {
        climb(other, position);
      }
    });
  }
  std::sort(interface_entries.begin(), interface_entries.end());
  for (const auto& [row, column] : interface_entries) {
    climb(column, row);
  }
  return columns;
}

// Merges columns into their parents while that stores few zeros: small fronts are all overhead.
// Returns for each column the top column of its front.
std::vector<int> amalgamate(const Columns& columns) {
  const auto count = static_cast<int>(columns.parents.size());
  std::vector<int> tops(count);
  std::iota(tops.begin(), tops.end(), 0);
  std::vector<int> widths(count, 1);
  std::vector<double> zeros(count);
  std::vector<int> subtrees(count + 1, 1);  // the columns in each
  for (int column = 0; column < count; ++column) {
    subtrees[columns.parents[column]] += subtrees[column];
  }

  std::vector<int> children = tops;  // by parent, the tallest first
  std::sort(children.begin(), children.end(), [&](int a, int b) {
    return std::tuple(columns.parents[a], -columns.heights[a], a) <
           std::tuple(columns.parents[b], -columns.heights[b], b);
  });
  for (const int child : children) {
    const int parent = columns.parents[child];
    if (parent == count) {
      break;
    }
    const int width = widths[parent] + widths[child];
    const double added =
        1.0 * widths[child] * (widths[parent] + columns.heights[parent] - columns.heights[child]);
    const double all_zeros = zeros[parent] + zeros[child] + added;
    const double share = all_zeros / (width * (0.5 * (width + 1) + columns.heights[parent]));
    // A merged sibling's own children would be factored again with every change beside them. So a long
    // separator stays apart from the one above it, though merging them would store no zeros.
    constexpr int long_separator = 24;
    const int beside = subtrees[parent] - subtrees[child] - widths[parent];
    if ((added == 0 && std::min(widths[child], beside) < long_separator) || width <= 4 ||
        (width <= 8 && share < 0.35) || (width <= 16 && share < 0.1)) {
      tops[child] = parent;
      widths[parent] = width;
      zeros[parent] = all_zeros;
    }
  }
  for (int column = count - 1; column >= 0; --column) {
    tops[column] = tops[tops[column]];
  }
  return tops;
}

// Lists the fronts depth first, and moves the nodes so that each front's are consecutive.
void arrange_fronts(const Columns& columns, const std::vector<int>& tops, Dissection& tree) {
  const auto root = static_cast<int>(tops.size());
  std::vector<std::vector<int>> members(root + 1);
  std::vector<std::vector<int>> children(root + 1);
  for (int column = 0; column < root; ++column) {
    members[tops[column]].push_back(tree.nodes[column]);
    if (tops[column] == column) {
      const int parent = columns.parents[column];
      children[parent == root ? root : tops[parent]].push_back(column);
    }
  }
  members[root].assign(tree.nodes.begin() + root, tree.nodes.end());

  std::vector<int> order;
  for (std::vector<int> stack{root}; !stack.empty();) {
    const int top = order.emplace_back(stack.back());
    stack.pop_back();
    stack.insert(stack.end(), children[top].begin(), children[top].end());
  }

  std::vector<int> front_of(root + 1);
  int position = 0;
  std::reverse(order.begin(), order.end());
  for (const int top : order) {
    front_of[top] = static_cast<int>(tree.fronts.size());
    Front front;
    front.first = position;
    front.size = front.subtree_size = static_cast<int>(members[top].size());
    for (const int child : children[top]) {
      front.children.push_back(front_of[child]);
      front.subtree_size += tree.fronts[front_of[child]].subtree_size;
      tree.fronts[front_of[child]].parent = front_of[top];
    }
    for (const int node : members[top]) {
      if (node >= 0) {
        tree.positions[node] = position;
      }
      tree.nodes[position++] = node;
    }
    tree.fronts.push_back(std::move(front));
  }
}

void find_borders(const NodeGraph& graph, Dissection& tree) {
  std::vector<int> seen_by(tree.nodes.size(), -1);
  for (int index = 0; index + 1 < std::ssize(tree.fronts); ++index) {
    Front& front = tree.fronts[index];
    const int end = front.first + front.size;
    const auto add = [&](int position) {
      if (position >= end && std::exchange(seen_by[position], index) != index) {
        front.border.push_back(position);
      }
    };
    for (int position = front.first; position < end; ++position) {
      for_each_coupled_position(graph, tree, position, add);
    }
    for (const int child : front.children) {
      std::for_each(tree.fronts[child].border.begin(), tree.fronts[child].border.end(), add);
    }
    std::sort(front.border.begin(), front.border.end());
  }
}

}  // namespace

Dissection::Dissection(const NodeGraph& graph) {
  static const Event event("Dissection");
  const Timed timed(event);
  const Mesh& mesh = graph.mesh();

  nodes = order_interior(graph);
  const auto interior = static_cast<int>(nodes.size());
  positions.assign(mesh.local_nodes(), -1);
  for (int position = 0; position < interior; ++position) {
    positions[nodes[position]] = position;
  }
  const std::vector<PetscInt> interface = interface_rows(graph);
  nodes.resize(interior + interface.size(), -1);
  for (int node = 0; node < mesh.local_nodes(); ++node) {
    const auto found = std::lower_bound(interface.begin(), interface.end(), mesh.node_rows[node]);
    if (found != interface.end() && *found == mesh.node_rows[node]) {
      positions[node] = interior + static_cast<int>(found - interface.begin());
      nodes[positions[node]] = node < graph.size() ? node : -1;
    }
  }

  const Columns columns = count_columns(graph, *this, interior);
  arrange_fronts(columns, amalgamate(columns), *this);
  find_borders(graph, *this);
}

int interface_size(const NodeGraph& graph) {
  int count = 0;
  for (int node = 0; node < graph.size(); ++node) {
    count += in_interface(graph, node) ? 1 : 0;
  }
  return static_cast<int>(global_sum(graph.mesh().comm, count));
}

}  // namespace cleave

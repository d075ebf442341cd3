#include "cleave/linear/multigrid/aggregation.hpp"

#include <algorithm>
#include <cmath>

#include "cleave/petsc/collective.hpp"

namespace cleave::multigrid {
namespace {

// A coupling is strong if it reaches this share of the strongest ones at its two ends. In a mesh of cubes the
// weakest coupling is a twelfth of the strongest.
constexpr double strong_share = 0.05;

// A node's own aggregate starts with this weight, and its neighbours' share the rest by their couplings.
constexpr double own_weight = 0.1;

constexpr int none = -1;

// Sums of couplings by aggregate, over the neighbours of one node.
class Tally {
 public:
  struct Entry {
    PetscInt aggregate;
    double sum;
    int member;  // a node of it
  };

  void add(PetscInt aggregate, double coupling, int member) {
    const auto found = std::ranges::find(entries, aggregate, &Entry::aggregate);
    if (found == entries.end()) {
      entries.push_back({aggregate, coupling, member});
    } else {
      found->sum += coupling;
    }
  }

  std::vector<Entry> entries;
};

// The aggregate of each owned node, counted from 0. Ghosts are left to their owners.
std::vector<int> gather_nodes(const Grid& grid, int& count) {
  std::vector<double> scales(grid.owned);
  for (int node = 0; node < grid.owned; ++node) {
    for_each_coupling(grid, node, true, [&](int /*other*/, double coupling) {
      scales[node] = std::max(scales[node], coupling);
    });
    scales[node] = std::sqrt(scales[node]);
  }
  const auto is_strong = [&](int node, int other, double coupling) {
    return coupling > strong_share * scales[node] * scales[other];
  };

  std::vector<int> seeded(grid.owned, none);
  for (int node = 0; node < grid.owned; ++node) {
    if (seeded[node] != none) {
      continue;
    }
    int free = 0;
    int taken = 0;
    for_each_coupling(grid, node, false, [&](int other, double coupling) {
      (seeded[other] == none ? free : taken) += is_strong(node, other, coupling) ? 1 : 0;
    });
    if (free > 0 && taken == 0) {
      seeded[node] = count++;
      for_each_coupling(grid, node, false, [&](int other, double coupling) {
        seeded[other] = is_strong(node, other, coupling) ? seeded[node] : seeded[other];
      });
    }
  }

  // The rest join the aggregate that holds them most firmly.
  std::vector<int> result = seeded;
  Tally tally;
  for (int node = 0; node < grid.owned; ++node) {
    if (seeded[node] != none) {
      continue;
    }
    tally.entries.clear();
    for_each_coupling(grid, node, false, [&](int other, double coupling) {
      if (seeded[other] != none && (is_strong(node, other, coupling) || is_strong(node, node, coupling))) {
        tally.add(seeded[other], coupling, other);
      }
    });
    result[node] = tally.entries.empty()
                       ? count++
                       : static_cast<int>(std::ranges::max(tally.entries, {}, &Tally::Entry::sum).aggregate);
  }
  return result;
}

struct Membership {
  Position centre;
  PetscInt aggregate;
};

Shares shares_of(const Grid& grid, const std::vector<Membership>& members, int node, Tally& tally) {
  double total = 0;
  tally.entries.assign(1, {members[node].aggregate, 0, node});
  for_each_coupling(grid, node, true, [&](int other, double coupling) {
    tally.add(members[other].aggregate, coupling, other);
    total += coupling;
  });
  std::vector<Tally::Entry>& entries = tally.entries;
  entries[0].sum += total > 0 ? own_weight / (1 - own_weight) * total : 1;
  std::sort(entries.begin() + 1, entries.end(), [](const auto& a, const auto& b) { return a.sum > b.sum; });

  // Small shares would only fill the coarse matrix.
  Shares shares;
  std::size_t kept = 1;
  double sum = entries[0].sum;
  for (; kept < std::min(entries.size(), shares.size()) && entries[kept].sum > 0.01 * total; ++kept) {
    sum += entries[kept].sum;
  }
  for (std::size_t k = 0; k < kept; ++k) {
    const double weight = entries[k].sum / sum;
    shares[k] = {.aggregate = entries[k].aggregate, .weight = static_cast<float>(weight)};
    for (int i = 0; i < 3; ++i) {
      const double way = grid.positions[node][i] - members[entries[k].member].centre[i];
      shares[k].arm[i] = static_cast<float>(weight * way);
    }
  }
  return shares;
}

}  // namespace

Aggregates aggregate(const Grid& grid) {
  int count = 0;
  const std::vector<int> aggregate_of = gather_nodes(grid, count);
  Aggregates result{
      .first = count, .centres = std::vector<Position>(count), .shares = std::vector<Shares>(grid.local())};
  check(MPI_Scan(MPI_IN_PLACE, &result.first, 1, MPIU_INT, MPI_SUM, grid.comm));
  result.first -= count;

  std::vector<int> sizes(count);
  for (int node = 0; node < grid.owned; ++node) {
    Position& centre = result.centres[aggregate_of[node]];
    const int size = ++sizes[aggregate_of[node]];
    for (int i = 0; i < 3; ++i) {
      centre[i] += (grid.positions[node][i] - centre[i]) / size;
    }
  }
  std::vector<Membership> members(grid.local());
  for (int node = 0; node < grid.owned; ++node) {
    members[node] = {result.centres[aggregate_of[node]], result.first + aggregate_of[node]};
  }
  grid.halo.spread(members);

  Tally tally;
  for (int node = 0; node < grid.owned; ++node) {
    result.shares[node] = shares_of(grid, members, node, tally);
  }
  grid.halo.spread(result.shares);
  return result;
}

}  // namespace cleave::multigrid

#include "cleave/linear/multigrid/coarsening.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "cleave/base/lanes.hpp"
#include "cleave/petsc/collective.hpp"

namespace cleave::multigrid {
namespace {

// Local numbers for aggregates: this rank's, then the others' as they turn up.
class Numbering {
 public:
  Numbering(PetscInt first, int owned) : first_(first), owned_(owned), rows_(owned) {
    std::iota(rows_.begin(), rows_.end(), first);
  }

  int local(PetscInt row) {
    if (row >= first_ && row < first_ + owned_) {
      return static_cast<int>(row - first_);
    }
    const auto [place, is_new] = ghosts_.try_emplace(row, size());
    if (is_new) {
      rows_.push_back(row);
    }
    return place->second;
  }

  [[nodiscard]] int size() const { return static_cast<int>(rows_.size()); }
  [[nodiscard]] const std::vector<PetscInt>& rows() const { return rows_; }

 private:
  PetscInt first_;
  int owned_;
  std::vector<PetscInt> rows_;
  std::unordered_map<PetscInt, int> ghosts_;
};

// For each aggregate, the owned nodes that follow it.
struct Followers {
  struct Follower {
    int node;
    int share;
  };

  Followers(std::span<const Shares> shares, int aggregates) : starts(aggregates + 1) {
    const auto for_each_share = [&](const auto& visit) {
      for (auto node = static_cast<int>(shares.size()) - 1; node >= 0; --node) {
        for (int k = 0; k < std::ssize(shares[node]) && shares[node][k].weight > 0; ++k) {
          visit(shares[node][k].aggregate, Follower{node, k});
        }
      }
    };
    for_each_share([&](PetscInt aggregate, Follower /*follower*/) { ++starts[aggregate]; });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    all.resize(starts.back());
    for_each_share([&](PetscInt aggregate, Follower follower) { all[--starts[aggregate]] = follower; });
  }

  [[nodiscard]] std::span<const Follower> of(int aggregate) const {
    return {all.data() + starts[aggregate], all.data() + starts[aggregate + 1]};
  }

  std::vector<int> starts;
  std::vector<Follower> all;
};

// One row of a sparse matrix while it is summed.
template <class Value>
class RowSum {
 public:
  struct Term {
    int column;
    Value value;
  };

  void allow_columns(int count) { places_.resize(count, -1); }

  Value& operator[](int column) {
    if (places_[column] < 0) [[unlikely]] {
      places_[column] = static_cast<int>(terms_.size());
      terms_.emplace_back().column = column;
    }
    return terms_[places_[column]].value;
  }

  [[nodiscard]] std::span<const Term> terms() const { return terms_; }

  void clear() {
    for (const Term& term : terms_) {
      places_[term.column] = -1;
    }
    terms_.clear();
  }

 private:
  std::vector<int> places_;
  std::vector<Term> terms_;
};

// An aggregate's rows, with `Columns` columns: entry (i, j) is [i / lane_count][j][i % lane_count].
template <int Coarse, int Columns>
using Strip = std::array<std::array<Lanes, Columns>, (Coarse + lane_count - 1) / lane_count>;

template <int Coarse>
struct CoarseLink {
  Strip<Coarse, Coarse> block;
  double coupling;
};

// A rank's part of an entry in another's row.
template <int Coarse>
struct Parcel {
  PetscInt row;
  PetscInt column;
  CoarseLink<Coarse> link;
};

template <int Fine, int Coarse>
struct Product {
  const Grid& grid;
  Entries matrix;
  std::span<const std::uint8_t> fixed;
  std::span<const Shares> shares;
  Followers followers;
  RowSum<Strip<Coarse, Fine>> restricted{};  // of Pᵀ A
  RowSum<CoarseLink<Coarse>> row{};
};

// Sums this rank's part of an aggregate's row.
template <int Fine, int Coarse>
CLEAVE_KERNEL void sum_row(Product<Fine, Coarse>& product, int aggregate) {
  constexpr int height = std::tuple_size_v<Strip<Coarse, Fine>>;
  product.restricted.clear();
  product.row.clear();
  for (const auto [node, place] : product.followers.of(aggregate)) {
    Strip<Coarse, Fine> transposed;  // of the node's rows of P
    for (int i = 0; i < Fine; ++i) {
      std::array<double, Fine> unit{};
      std::array<double, height * lane_count> column{};
      unit[i] = product.fixed.empty() ? 1 : 1 - product.fixed[Fine * node + i];
      add_restricted<Fine, Coarse>(product.shares[node][place], unit.data(), column.data());
      for (int part = 0; part < height; ++part) {
        transposed[part][i] = load_lanes(&column[part * lane_count], lane_count);
      }
    }
    for (const bool ghosts : {false, true}) {
      for_each_coupling<Fine>(product.grid, product.matrix, node, ghosts,
                              [&](int other, Coupling<Fine> coupling) {
                                Strip<Coarse, Fine>& sum = product.restricted[other];
#pragma GCC unroll 6
                                for (int j = 0; j < Fine; ++j) {
#pragma GCC unroll 2
                                  for (int part = 0; part < height; ++part) {
                                    Lanes::Vector entry = sum[part][j].v;
#pragma GCC unroll 6
                                    for (int i = 0; i < Fine; ++i) {
                                      entry += transposed[part][i].v * coupling(i, j);
                                    }
                                    sum[part][j].v = entry;
                                  }
                                }
                              });
    }
    if (place == 0) {
      for_each_coupling(product.grid, node, true, [&](int other, double coupling) {
        product.row[product.shares[other][0].aggregate].coupling += coupling;
      });
    }
  }
  for (const auto& [node, strip] : product.restricted.terms()) {
    for (const Share& share : product.shares[node]) {
      if (share.weight > 0) {
        Strip<Coarse, Coarse>& sum = product.row[share.aggregate].block;
        for (int part = 0; part < height; ++part) {
          add_restricted<Fine, Coarse>(share, strip[part].data(), sum[part].data());
        }
      }
    }
  }
}

// Takes each parcel to the rank whose rows begin at `first` and hold it. Returns them by rows.
template <class AnyParcel>
std::vector<AnyParcel> deliver(MPI_Comm comm, PetscInt first, std::vector<AnyParcel> parcels) {
  const int ranks = size_of(comm);
  std::vector<PetscInt> firsts(ranks);
  check(MPI_Allgather(&first, 1, MPIU_INT, firsts.data(), 1, MPIU_INT, comm));
  std::vector<int> send_starts(ranks + 1, static_cast<int>(parcels.size()));
  std::vector<int> send_counts(ranks);
  for (int rank = ranks - 1; rank >= 0; --rank) {
    send_starts[rank] =
        std::ranges::lower_bound(parcels, firsts[rank], {}, &AnyParcel::row) - parcels.begin();
    send_counts[rank] = send_starts[rank + 1] - send_starts[rank];
  }
  std::vector<int> counts(ranks);
  check(MPI_Alltoall(send_counts.data(), 1, MPI_INT, counts.data(), 1, MPI_INT, comm));
  std::vector<int> starts(ranks + 1);
  std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);
  std::vector<AnyParcel> received(starts.back());
  const RecordType type(sizeof(AnyParcel));
  check(MPI_Alltoallv(parcels.data(), send_counts.data(), send_starts.data(), type.get(), received.data(),
                      counts.data(), starts.data(), type.get(), comm));
  std::ranges::sort(received, {}, &AnyParcel::row);
  return received;
}

template <int Coarse>
void append_row(const RowSum<CoarseLink<Coarse>>& row, Coarsening& coarse) {
  const auto kind_of = [&](int column) { return column < coarse.grid.owned ? 0 : 1; };
  for (const auto& [column, link] : row.terms()) {
    coarse.grid.links[kind_of(column)].nodes.push_back(column);
    coarse.grid.links[kind_of(column)].couplings.push_back(link.coupling);
    std::array<double, static_cast<std::size_t>(Coarse) * Coarse> block{};
    for (int k = 0; k < Coarse * Coarse; ++k) {
      block[k] = link.block[k % Coarse / lane_count][k / Coarse][k % Coarse % lane_count];
    }
    coarse.entries[kind_of(column)].insert(coarse.entries[kind_of(column)].end(), block.begin(), block.end());
  }
  for (Links& links : coarse.grid.links) {
    links.starts.push_back(static_cast<int>(links.nodes.size()));
  }
}

template <int Fine, int Coarse>
void multiply(Product<Fine, Coarse> product, PetscInt first, Numbering& numbering, Coarsening& coarse) {
  product.restricted.allow_columns(product.grid.local());
  product.row.allow_columns(numbering.size());

  std::vector<int> foreign(numbering.size() - coarse.grid.owned);
  std::iota(foreign.begin(), foreign.end(), coarse.grid.owned);
  std::ranges::sort(foreign, {}, [&](int aggregate) { return numbering.rows()[aggregate]; });
  std::vector<Parcel<Coarse>> parcels;
  for (const int aggregate : foreign) {
    sum_row(product, aggregate);
    for (const auto& [column, link] : product.row.terms()) {
      parcels.push_back({numbering.rows()[aggregate], numbering.rows()[column], link});
    }
  }
  parcels = deliver(coarse.grid.comm, first, std::move(parcels));
  for (Parcel<Coarse>& parcel : parcels) {
    parcel.column = numbering.local(parcel.column);
  }
  product.row.allow_columns(numbering.size());

  auto parcel = parcels.begin();
  for (int aggregate = 0; aggregate < coarse.grid.owned; ++aggregate) {
    sum_row(product, aggregate);
    for (; parcel != parcels.end() && parcel->row == first + aggregate; ++parcel) {
      Strip<Coarse, Coarse>& sum = product.row[parcel->column].block;
      for (std::size_t part = 0; part < sum.size(); ++part) {
        std::ranges::transform(sum[part], parcel->link.block[part], sum[part].begin(), std::plus{});
      }
    }
    append_row(product.row, coarse);
  }
}

}  // namespace

void coarsen(const Grid& grid, const Entries& matrix, std::span<const std::uint8_t> fixed, int block,
             Coarsening& coarse) {
  Aggregates aggregates = aggregate(grid);
  const auto owned = static_cast<int>(aggregates.centres.size());
  Numbering numbering(aggregates.first, owned);
  coarse.shares = std::move(aggregates.shares);
  for (Shares& shares : coarse.shares) {
    for (Share& share : shares) {
      share.aggregate = share.weight > 0 ? numbering.local(share.aggregate) : shares[0].aggregate;
    }
  }
  coarse.grid.comm = grid.comm;
  coarse.grid.block = block;
  coarse.grid.owned = owned;
  coarse.grid.links = {};
  for (std::vector<double>& entries : coarse.entries) {
    entries.clear();
  }

  with_blocks(grid.block, block, [&](auto from, auto to) {
    Followers followers(std::span(coarse.shares).first(grid.owned), numbering.size());
    multiply(Product<from(), to()>{grid, matrix, fixed, coarse.shares, std::move(followers)},
             aggregates.first, numbering, coarse);
  });
  coarse.grid.halo = Halo(grid.comm, owned, numbering.rows());
  coarse.grid.positions = std::move(aggregates.centres);
  coarse.grid.positions.resize(numbering.size());
  coarse.grid.halo.spread(coarse.grid.positions);
}

}  // namespace cleave::multigrid

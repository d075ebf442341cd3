#include "cleave/linear/cholesky.hpp"

#include <algorithm>
#include <cmath>

#include "cleave/linear/floats.hpp"
#include "cleave/linear/mixed_elimination.hpp"
#include "cleave/petsc/collective.hpp"
#include "cleave/petsc/log.hpp"

namespace cleave {
namespace {

constexpr double allowed_miss = 1e-3;  // the share of a solution's energy that rounding may change

}  // namespace

Cholesky::Cholesky(std::shared_ptr<const Dissection> dissection, NodalMatrix& matrix)
    : tree_(std::move(dissection)),
      matrix_(matrix),
      comm_(matrix.graph().mesh().comm),
      parallel_(size_of(comm_) > 1),
      block_(matrix.block_size()),
      layouts_(tree_->fronts.size()),
      front_at_(tree_->nodes.size()),
      row_at_(tree_->nodes.size()),
      stale_(tree_->fronts.size(), 1) {}

void Cholesky::lay_out() {
  std::vector<int> value_at(tree_->nodes.size());  // by position: its first unknown in values_
  // The ranks sum their root fronts, so these must have one shape.
  const bool wide = !on_any_rank(comm_, !dense::has_wide_vectors());
  int values = 0;
  int largest = 0;
  std::size_t longest = 0;
  std::size_t work = 0;
  std::size_t indices = 0;
  std::size_t panels = 0;
  for (int index = 0; index < std::ssize(layouts_); ++index) {
    const Dissection::Front& front = tree_->fronts[index];
    Layout& layout = layouts_[index];
    layout.border = block_ * static_cast<int>(front.border.size());
    const dense::Shape shape = layout.shape = dense::Shape::holding(block_ * front.size, layout.border, wide);
    layout.first_value = std::exchange(values, values + shape.pivots);
    layout.indices = std::exchange(indices, indices + shape.border);
    layout.panel = std::exchange(panels, panels + dense::panel_length(shape.size(), shape.pivots));
    largest = std::max(largest, shape.size());
    longest = std::max(longest, shape.columns_length());
    work = std::max(work, dense::mixing_pays(shape) ? dense::work_length(shape) : 0);
    for (int k = 0; k < front.size; ++k) {
      front_at_[front.first + k] = index;
      value_at[front.first + k] = layout.first_value + block_ * k;
    }
  }
  values_.resize(values + 1);
  // Planes a whole number of pages apart would compete for the same places in the cache.
  constexpr std::size_t page = 1024;
  panels_.resize(dense::tile * (panels / page * page + page + page / dense::tile));
  front_values_.resize(largest);
  columns_.resize(longest);
  single_columns_.resize(work);
  mixes_precisions_ = on_any_rank(comm_, work > 0);

  for (int node = 0; node < matrix_.graph().size(); ++node) {
    for (int i = 0; i < block_; ++i) {
      unknown_values_.push_back(value_at[tree_->positions[node]] + i);
    }
  }
  border_values_.assign(indices, values);
  parent_rows_.resize(indices);
  for (int index = 0; index < std::ssize(layouts_); ++index) {
    number_rows(index);
    for (const int child : tree_->fronts[index].children) {
      std::size_t next = layouts_[child].indices;
      for (const int position : tree_->fronts[child].border) {
        for (int i = 0; i < block_; ++i, ++next) {
          border_values_[next] = value_at[position] + i;
          parent_rows_[next] = row_at_[position] + i;
          layouts_[child].parents_pivots += front_at_[position] == index ? 1 : 0;
        }
      }
    }
  }
}

// Keeping every front's Schur complement would take several times the factor's memory. A small subtree is
// factored as a whole instead, and those within it share one scratch space.
void Cholesky::place_updates() {
  constexpr int small_subtree = 48;
  std::size_t used = 0;
  std::size_t scratch = 0;
  for (int index = 0; index + 1 < std::ssize(layouts_); ++index) {
    const int parent = tree_->fronts[index].parent;
    Layout& layout = layouts_[index];
    layout.keeps_update =
        parent + 1 == std::ssize(layouts_) || tree_->fronts[parent].subtree_size > small_subtree;
    layout.update = used;
    used = layout.keeps_update ? 0 : used + layout.shape.update_length();
    scratch = std::max(scratch, used);
  }
  for (Layout& layout : layouts_) {
    if (layout.keeps_update) {
      layout.update = std::exchange(scratch, scratch + layout.shape.update_length());
    }
  }
  updates_.resize(scratch);
}

dense::Panel Cholesky::panel_of(const Layout& layout) {
  return {panels_.data() + layout.panel, std::ssize(panels_) / dense::tile};
}

dense::Contribution Cholesky::contribution_of(int front) const {
  const Layout& layout = layouts_[front];
  return {.shape = layout.shape,
          .update = updates_.data() + layout.update,
          .rows = parent_rows_.data() + layout.indices,
          .order = layout.border,
          .parents_pivots = layout.parents_pivots,
          .block = block_};
}

void Cholesky::number_rows(int front) {
  const Dissection::Front& nodes = tree_->fronts[front];
  for (int k = 0; k < nodes.size; ++k) {
    row_at_[nodes.first + k] = block_ * k;
  }
  for (int k = 0; k < std::ssize(nodes.border); ++k) {
    row_at_[nodes.border[k]] = layouts_[front].shape.pivots + block_ * k;
  }
}

void Cholesky::mark_stale() {
  const std::span<std::uint8_t> changed = matrix_.changed();
  for (auto flag = changed.begin(); (flag = std::find(flag, changed.end(), 1)) != changed.end();) {
    *flag = 0;
    int front = front_at_[tree_->positions[flag - changed.begin()]];
    for (; front >= 0 && stale_[front] == 0; front = tree_->fronts[front].parent) {
      stale_[front] = 1;
    }
  }
  for (auto front = std::ssize(layouts_) - 2; front >= 0; --front) {
    if (!layouts_[front].keeps_update) {
      stale_[front] = stale_[tree_->fronts[front].parent];
    }
  }
}

bool Cholesky::update() {
  static const Event event("FactorUpdate");
  const Timed timed(event);
  // Not before, so that a dry run does without the factor's memory.
  if (values_.empty()) {
    lay_out();
    place_updates();
  }
  mark_stale();
  if (!on_any_rank(comm_, stale_.back() != 0)) {
    return true;
  }
  if (!(scale_ > 0 && std::isfinite(scale_))) {
    check(MatNorm(matrix_.mat(), NORM_INFINITY, &scale_));
  }
  return factor_stale_fronts() || (mixes_precisions_ && factor_in_double_precision());
}

bool Cholesky::factor_in_double_precision() {
  mixes_precisions_ = false;
  std::ranges::fill(stale_, 1);
  return factor_stale_fronts();
}

bool Cholesky::factor_stale_fronts() {
  [[maybe_unused]] const FlushSubnormals flush;
  const auto root = static_cast<int>(layouts_.size()) - 1;
  bool definite = true;
  for (int front = 0; front < root && definite; ++front) {
    definite = stale_[front] == 0 || factor(front);
  }
  definite = !on_any_rank(comm_, !definite) && !on_any_rank(comm_, !factor(root));
  std::fill(stale_.begin(), stale_.end(), definite ? 0 : 1);
  return definite;
}

bool Cholesky::factor(int front) {
  const Layout& layout = layouts_[front];
  const dense::Shape shape = layout.shape;
  std::fill_n(columns_.begin(), shape.columns_length(), 0.0);
  add_matrix_columns(front);
  for (const int child : tree_->fronts[front].children) {
    dense::add_to_columns(contribution_of(child), shape, columns_.data());
  }
  if (parallel_ && front + 1 == std::ssize(layouts_)) {
    global_sum(comm_, std::span(columns_).first(shape.columns_length()));
  }
  for (int padding = block_ * tree_->fronts[front].size; padding < shape.pivots; ++padding) {
    columns_[shape.in_columns(padding, padding)] = scale_;
  }

  double* const update = updates_.data() + layout.update;
  const bool definite =
      mixes_precisions_ && dense::mixing_pays(shape)
          ? dense::eliminate_mixed(shape, columns_.data(), update, scale_, single_columns_.data())
          : dense::eliminate(shape, columns_.data(), update);
  if (!definite) {
    return false;
  }
  dense::pack(shape, columns_.data(), 1 / std::sqrt(scale_), panel_of(layout));
  for (const int child : tree_->fronts[front].children) {
    dense::add_to_update(contribution_of(child), shape, update);
  }
  return true;
}

void Cholesky::add_matrix_columns(int front) {
  number_rows(front);
  const Dissection::Front& nodes = tree_->fronts[front];
  const dense::Shape shape = layouts_[front].shape;
  for (int position = nodes.first; position < nodes.first + nodes.size; ++position) {
    const int node = tree_->nodes[position];
    if (node < 0) {
      continue;
    }
    for (const bool ghosts : {false, true}) {
      const std::span<const int> neighbours = matrix_.graph().neighbours(node, ghosts);
      for (int slot = 0; slot < std::ssize(neighbours); ++slot) {
        const int other = tree_->positions[neighbours[slot]];
        if (other < position) {
          continue;
        }
        const NodalMatrix::Block block = matrix_.block(node, ghosts, slot);
        for (int i = 0; i < block_; ++i) {
          for (int j = 0; j < block_; ++j) {
            columns_[shape.in_columns(row_at_[other] + j, row_at_[position] + i)] = block(i, j);
          }
        }
      }
    }
  }
}

void Cholesky::solve(Vec rhs, Vec solution) {
  static const Event event("FactorSolve");
  const Timed timed(event);
  const double stiffness = apply(rhs, solution);
  // A part that hangs by a thread can be as soft as the rounding. If the new factor fails, so will the next
  // update.
  if (mixes_precisions_ && allowed_miss * stiffness < dense::rounding_stiffness &&
      misses_energy(rhs, solution) && factor_in_double_precision()) {
    apply(rhs, solution);
  }
}

// Whether the solution's energy in the matrix differs from that in the factor.
bool Cholesky::misses_energy(Vec rhs, Vec solution) const {
  const VecHandle product = duplicate(rhs);
  check(MatMult(matrix_.mat(), solution, product));
  double in_matrix = 0;
  double in_factor = 0;
  check(VecDot(solution, product, &in_matrix));
  check(VecDot(solution, rhs, &in_factor));
  return std::abs(in_matrix - in_factor) > allowed_miss * in_factor;
}

// Returns the stiffness that the solution meets, as a share of a typical pivot: its work over the square of
// its largest value.
double Cholesky::apply(Vec rhs, Vec solution) {
  double norm = 0;
  check(VecNorm(rhs, NORM_2, &norm));
  const double shrink = norm > 0 ? 1 / norm : 0;
  const double grow = norm / scale_;
  const VecReader given(rhs);
  const VecWriter found(solution);

  [[maybe_unused]] const FlushSubnormals flush;
  std::fill(values_.begin(), values_.end(), 0.0F);
  for (std::size_t i = 0; i < given.size(); ++i) {
    values_[unknown_values_[i]] = static_cast<float>(shrink * given[i]);
  }
  substitute();
  double work = 0;
  double largest = 0;
  for (std::size_t i = 0; i < found.size(); ++i) {
    const double value = values_[unknown_values_[i]];
    work += value * (shrink * given[i]);
    largest = std::max(largest, value * value);
    found[i] = grow * value;
  }
  largest = global_max(comm_, largest);
  return largest > 0 ? global_sum(comm_, work) / largest : 1;
}

void Cholesky::substitute() {
  const auto unknowns_of = [&](const Layout& layout) {
    return dense::Unknowns{values_.data() + layout.first_value, layout.shape.pivots, values_.data(),
                           border_values_.data() + layout.indices, layout.shape.border};
  };
  for (const Layout& layout : layouts_) {
    if (parallel_ && &layout == &layouts_.back()) {
      check(MPI_Allreduce(MPI_IN_PLACE, values_.data() + layout.first_value, layout.shape.pivots, MPI_FLOAT,
                          MPI_SUM, comm_));
    }
    dense::forward(panel_of(layout), unknowns_of(layout), front_values_.data());
  }
  std::for_each(layouts_.rbegin(), layouts_.rend(), [&](const Layout& layout) {
    dense::backward(panel_of(layout), unknowns_of(layout), front_values_.data());
  });
}

}  // namespace cleave

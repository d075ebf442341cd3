// A multifrontal Cholesky factor that is brought up to date instead of being made anew.
//
// A growing crack changes the stiffness of a few cells at a time. Only the fronts that hold their nodes, and
// those fronts' ancestors, are factored again. The packaged solvers (CHOLMOD, MUMPS) have no such operation.
// The factor is kept in single precision, which halves the memory that a solve streams through; the Newton
// iteration around it removes the rounding. It is computed in double precision, but for the borders of large
// fronts. Once the matrix proves too soft for their rounding, these take double precision as well.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "cleave/linear/aligned.hpp"
#include "cleave/linear/contribution.hpp"
#include "cleave/linear/dissection.hpp"
#include "cleave/linear/elimination.hpp"
#include "cleave/linear/nodal_matrix.hpp"
#include "cleave/linear/panel.hpp"

namespace cleave {

class Cholesky {
 public:
  // The matrix is stored in blocks, and must outlive this.
  Cholesky(std::shared_ptr<const Dissection> dissection, NodalMatrix& matrix);

  // Takes in the matrix's changed rows. False if it is not positive definite. Collective.
  bool update();

  // Collective.
  void solve(Vec rhs, Vec solution);

  [[nodiscard]] bool mixes_precisions() const { return mixes_precisions_; }

 private:
  // A front in unknowns, padded to whole tiles.
  struct Layout {
    dense::Shape shape;
    int border = 0;            // unknowns behind the pivots, without padding
    int parents_pivots = 0;    // how many of these its parent eliminates; they come first
    int first_value = 0;       // in values_
    std::size_t indices = 0;   // in border_values_ and parent_rows_
    std::size_t panel = 0;     // in each plane of panels_
    std::size_t update = 0;    // in updates_
    bool keeps_update = true;  // or else it is factored whenever its parent is
  };

  void lay_out();
  void place_updates();
  dense::Panel panel_of(const Layout& layout);
  [[nodiscard]] dense::Contribution contribution_of(int front) const;
  void number_rows(int front);
  void mark_stale();
  bool factor_stale_fronts();
  bool factor_in_double_precision();
  bool factor(int front);
  void add_matrix_columns(int front);
  double apply(Vec rhs, Vec solution);
  [[nodiscard]] bool misses_energy(Vec rhs, Vec solution) const;
  void substitute();

  std::shared_ptr<const Dissection> tree_;
  NodalMatrix& matrix_;
  MPI_Comm comm_;
  bool parallel_;
  int block_;
  double scale_ = 0;               // a typical pivot, so that any units fit single precision
  bool mixes_precisions_ = false;  // alike on all ranks

  std::vector<Layout> layouts_;
  std::vector<int> front_at_;        // by position
  std::vector<int> unknown_values_;  // for each owned unknown: where in values_
  std::vector<int> row_at_;          // by position: its first row in the front at hand
  std::vector<int> border_values_;   // for each front's border: where in values_
  std::vector<int> parent_rows_;     // for each front's border: which row of its parent
  std::vector<std::uint8_t> stale_;

  AlignedVector<float> panels_;
  AlignedVector<double> updates_;  // the fronts' Schur complements
  AlignedVector<double> columns_;  // the pivots' columns of the front at hand
  AlignedVector<float> single_columns_;
  std::vector<float> values_;
  std::vector<float> front_values_;
};

}  // namespace cleave

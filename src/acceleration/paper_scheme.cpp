#include "cleave/acceleration/paper_scheme.hpp"

#include <utility>

#include "cleave/petsc/collective.hpp"

namespace cleave {

PaperScheme::PaperScheme(MPI_Comm comm, int depth, double omega, std::optional<Switch> rule, bool wary)
    : comm_(comm), depth_(depth), omega_(omega), wary_(wary), fresh_switch_(rule), anderson_(comm, depth) {}

void PaperScheme::begin_step() {
  switch_ = fresh_switch_;
  anderson_.restart();
  last_increment_.clear();
  reversed_ = false;
}

std::string_view PaperScheme::mode() const {
  if (relaxing()) {
    return "relaxation";
  }
  return depth_ > 0 ? "anderson" : "plain";
}

void PaperScheme::improve(std::span<const double> before, std::span<double> after) {
  if (relaxing()) {
    anderson_.restart();
  } else {
    anderson_.record(before, after);
    anderson_.mix(after);
  }
  if (switch_ || wary_) {
    last_increment_.resize(after.size());
    double product = 0;
    for (std::size_t i = 0; i < after.size(); ++i) {
      const double increment = after[i] - before[i];
      product += increment * std::exchange(last_increment_[i], increment);
    }
    reversed_ = global_sum(comm_, product) < 0;
  }
}

void PaperScheme::observe(double residual) {
  if (switch_) {
    switch_->observe(residual, reversed_);
  }
}

}  // namespace cleave

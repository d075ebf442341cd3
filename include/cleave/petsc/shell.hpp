// Puts one of cleave's own preconditioners behind a PCSHELL.
#pragma once

#include "cleave/petsc/handle.hpp"

namespace cleave {

// `method` is symmetric, and has `bool update()`, false if the matrix is not positive definite, and
// `solve(rhs, solution)`.
template <class Method>
void attach_shell(PC pc, const char* name, Method& method) {
  static constexpr auto method_of = [](PC shell) {
    Method* context = nullptr;
    check(PCShellGetContext(shell, &context));
    return context;
  };
  check(PCShellSetName(pc, name));
  check(PCShellSetContext(pc, &method));
  check(PCShellSetSetUp(pc, [](PC shell) {
    return callback([&] {
      check(PCSetFailedReason(shell, method_of(shell)->update() ? PC_NOERROR : PC_FACTOR_NUMERIC_ZEROPIVOT));
    });
  }));
  const auto apply = [](PC shell, Vec rhs, Vec solution) {
    return callback([&] { method_of(shell)->solve(rhs, solution); });
  };
  check(PCShellSetApply(pc, apply));
  check(PCShellSetApplyTranspose(pc, apply));
}

}  // namespace cleave

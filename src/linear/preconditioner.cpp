#include "cleave/linear/preconditioner.hpp"

#include "cleave/base/text.hpp"
#include "cleave/linear/dissection.hpp"
#include "cleave/petsc/collective.hpp"
#include "cleave/petsc/options.hpp"

namespace cleave {
namespace {

// PETSc's own factorisation is several times slower than these, and serial.
const char* best_package(Mat matrix, MatFactorType kind) {
  for (const char* package : {MATSOLVERCHOLMOD, MATSOLVERMUMPS}) {
    PetscBool available = PETSC_FALSE;
    check(MatGetFactorAvailable(matrix, package, kind, &available));
    if (available == PETSC_TRUE) {
      return package;
    }
  }
  return MATSOLVERPETSC;
}

}  // namespace

bool factor_pays(const NodeGraph& graph) {
  const Mesh& mesh = graph.mesh();
  // Every rank factors the interface as one dense matrix, so it must stay small. In 3D the factor's work
  // grows with the square of the size.
  constexpr int most_interface_unknowns = 2500;
  const bool asks_for_direct =
      option_value("-u_ksp_type") == KSPPREONLY || option_value("-phi_ksp_type") == KSPPREONLY;
  const double most_in_solid = asks_for_direct ? 2e4 : 5e3;
  const double most_nodes = mesh.dimension == 2 ? 1e6 * size_of(mesh.comm) : most_in_solid;
  return mesh.global_nodes <= most_nodes && mesh.dimension * interface_size(graph) <= most_interface_unknowns;
}

std::string preconditioner_type(const std::string& prefix, LinearMethod method) {
  if (std::string named = option_value(prefix + "pc_type"); !named.empty()) {
    return named;
  }
  if (method != LinearMethod::multigrid) {
    return method == LinearMethod::factor ? PCSHELL : PCSOR;
  }
  // Our aggregates stay within ranks, and every rank solves the level on which each rank has become one.
  constexpr int most_ranks = 128;
  if (size_of(PETSC_COMM_WORLD) > most_ranks) {
    return prefix == "-u_" ? PCGAMG : PCSOR;
  }
  // Whoever tunes one of PETSc's preconditioners means to have it.
  const auto tunes = [&](const char* family) { return any_option_begins(prefix + family); };
  if (tunes("pc_gamg_") || tunes("pc_mg_") || tunes("mg_")) {
    return PCGAMG;
  }
  return tunes("pc_sor_") ? PCSOR : own_multigrid;
}

void set_linear_defaults(KSP ksp, const std::string& type, Mat matrix) {
  PC pc = nullptr;
  check(KSPGetPC(ksp, &pc));
  check(PCRegister(own_multigrid, [](PC shell) { return PCSetType(shell, PCSHELL); }));
  if (is_one_of(type,
                {PCSHELL, own_multigrid, PCGAMG, PCSOR, PCCHOLESKY, PCLU})) {  // PETSc judges the others
    check(PCSetType(pc, type.c_str()));
  }
  check(KSPSetType(ksp, is_one_of(type, {PCSHELL, PCCHOLESKY, PCLU}) ? KSPPREONLY : KSPCG));
  if (is_one_of(type, {PCCHOLESKY, PCLU})) {
    const MatFactorType kind = type == PCLU ? MAT_FACTOR_LU : MAT_FACTOR_CHOLESKY;
    check(PCFactorSetMatSolverType(pc, best_package(matrix, kind)));
  }
  if (type == PCSOR) {
    // At ω = 1 PETSc may take a blocked kernel, whose absolute test for zero pivots fails in small units.
    check(PCSORSetOmega(pc, 1.1));
  }
  if (type == PCGAMG) {
    check(PCGAMGSetReuseInterpolation(pc, PETSC_FALSE));
  }
  // Units must not matter, so only the relative tolerance may end a solve.
  check(KSPSetTolerances(ksp, PETSC_DEFAULT, 1e-300, PETSC_DEFAULT, 2000));
}

void use_cholesky(PC pc, Mat matrix) {
  const std::string package = best_package(matrix, MAT_FACTOR_CHOLESKY);
  if (package == MATSOLVERPETSC) {
    check(PCSetType(pc, PCREDUNDANT));
    return;
  }
  check(PCSetType(pc, PCCHOLESKY));
  check(PCFactorSetMatSolverType(pc, package.c_str()));
}

void set_rigid_modes(const Mesh& mesh, Mat matrix) {
  VecHandle positions;
  check(MatCreateVecs(matrix, positions.out(), nullptr));
  {
    const VecWriter entries(positions);
    for (int node = 0; node < mesh.owned_nodes; ++node) {
      std::copy_n(mesh.coordinates[node].begin(), mesh.dimension, &entries[mesh.dimension * node]);
    }
  }
  NullSpaceHandle modes;
  check(MatNullSpaceCreateRigidBody(positions, modes.out()));
  check(MatSetNearNullSpace(matrix, modes));
}

}  // namespace cleave

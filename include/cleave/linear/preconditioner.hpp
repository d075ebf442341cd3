// Which preconditioner a field gets: cleave's choice for the mesh and the ranks, unless the options name one.
#pragma once

#include <string>

#include "cleave/linear/node_graph.hpp"

namespace cleave {

enum class LinearMethod { factor, multigrid, smoother };

// The -pc_type of cleave's own multigrid. That of its factor is PCSHELL.
inline constexpr const char* own_multigrid = "multigrid";

// Whether a factor beats multigrid on this mesh and these ranks. Collective.
bool factor_pays(const NodeGraph& graph);

// The -pc_type under a prefix such as "-u_".
std::string preconditioner_type(const std::string& prefix, LinearMethod method);

// Gives the KSP, whose matrix will be `matrix`, that preconditioner and the settings that suit it.
void set_linear_defaults(KSP ksp, const std::string& type, Mat matrix);

// Makes the preconditioner a Cholesky factor of its matrix, on any number of ranks.
void use_cholesky(PC pc, Mat matrix);

// PETSc's multigrids need to know the motions that cost no energy.
void set_rigid_modes(const Mesh& mesh, Mat matrix);

}  // namespace cleave

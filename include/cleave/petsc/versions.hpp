// What PETSc's releases spell differently.
#pragma once

#include <petscsnes.h>

namespace cleave {

// No limit on a count or a tolerance. From 3.22 on, -1 asks for the default instead.
#if PETSC_VERSION_GE(3, 22, 0)
inline constexpr PetscInt unlimited = PETSC_UNLIMITED;
#else
inline constexpr PetscInt unlimited = -1;
#endif

#if PETSC_VERSION_GE(3, 25, 0)
inline constexpr SNESConvergedReason diverged_not_finite = SNES_DIVERGED_FUNCTION_NANORINF;
#else
inline constexpr SNESConvergedReason diverged_not_finite = SNES_DIVERGED_FNORM_NAN;
#endif

}  // namespace cleave

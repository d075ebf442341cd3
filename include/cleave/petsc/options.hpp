// Questions to PETSc's options database, so that cleave's defaults give way to the user's values.
#pragma once

#include <array>
#include <string>

#include "cleave/petsc/error.hpp"

namespace cleave {

// `name` is whole: "-u_ksp_type".
inline bool option_given(const std::string& name) {
  PetscBool given = PETSC_FALSE;
  check(PetscOptionsHasName(nullptr, nullptr, name.c_str(), &given));
  return given == PETSC_TRUE;
}

// Empty if the option is not given.
inline std::string option_value(const std::string& name) {
  std::array<char, 256> value{};
  check(PetscOptionsGetString(nullptr, nullptr, name.c_str(), value.data(), value.size(), nullptr));
  return value.data();
}

// `start` is as "-u_mg_".
bool any_option_begins(const std::string& start);

inline void set_default_option(const std::string& name, const char* value) {
  if (!option_given(name)) {
    check(PetscOptionsSetValue(nullptr, name.c_str(), value));
  }
}

}  // namespace cleave

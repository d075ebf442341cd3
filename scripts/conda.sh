# shellcheck shell=bash
# The compilers and libraries of environment.yml, for those who cannot use apt. common.sh reads this file.

# shellcheck disable=SC2154  # common.sh sets the root
environment=$(realpath -m "${CLEAVE_ENV:-$root/build-env}")

# The shell's `conda` and `micromamba` are often functions, which leave their program's path in a variable.
conda_program() {
  local name
  for name in micromamba "${MAMBA_EXE:-}" mamba conda "${CONDA_EXE:-}"; do
    type -P "$name" && return
  done
  return 1
}

# Makes the environment, or brings it up to a changed environment.yml.
install_environment() {
  local wanted=$root/environment.yml installed=$environment/conda-meta/cleave.yml program action packages
  [[ ! -f $installed || $(<"$installed") != "$(<"$wanted")" ]] || return 0
  if ! program=$(conda_program); then
    echo "Making $environment needs micromamba, mamba or conda on the PATH. None of them needs root." >&2
    return 1
  fi
  echo "== Installing environment.yml from conda-forge into $environment (about 4 GB; CLEAVE_ENV moves it)"
  # By name, since the three programs differ in how they read the file, and in which channels they then add.
  mapfile -t packages < <(sed -n '/^dependencies:/,$s/^ *- //p' "$wanted")
  [[ -d $environment/conda-meta ]] && action=install || action=create
  "$program" $action --yes --override-channels --channel conda-forge --prefix "$environment" "${packages[@]}"
  cp "$wanted" "$installed"
}

# A cluster's modules must not mix their MPI or their libraries with the environment's.
enter_environment() {
  unset PETSC_DIR PETSC_ARCH MPI_HOME MPI_ROOT I_MPI_ROOT HDF5_ROOT HDF5_DIR MPIEXEC PYTHONPATH PYTHONHOME \
    LD_LIBRARY_PATH LIBRARY_PATH CPATH C_INCLUDE_PATH CPLUS_INCLUDE_PATH CFLAGS CXXFLAGS LDFLAGS
  export PATH=$environment/bin:$PATH CC=$environment/bin/cc CXX=$environment/bin/c++ PYTHONNOUSERSITE=1 \
    CMAKE_PREFIX_PATH=$environment PKG_CONFIG_PATH=$environment/lib/pkgconfig
  # shellcheck disable=SC2034  # for common.sh
  cmake_options=(-DCLEAVE_PYTHON="$environment/bin/python3")
  # CMake would keep the compiler and the libraries of an earlier try.
  if [[ -f $root/build/CMakeCache.txt ]] && ! grep -qF "=$CXX" "$root/build/CMakeCache.txt"; then
    rm -rf "$root/build/CMakeCache.txt" "$root/build/CMakeFiles"
  fi
  echo "== Using $environment; its mpiexec is the one for build/cleave"
}

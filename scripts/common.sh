# shellcheck shell=bash
# What scripts/run, scripts/test and scripts/lint share: installing what is needed, and building.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cmake_options=()
# shellcheck source=scripts/conda.sh
source "$root/scripts/conda.sh"

# shellcheck disable=SC2034  # for the scripts that read this file
build_packages=(
  g++ cmake ninja-build pkgconf libpetsc-real-dev libgmsh-dev libhdf5-openmpi-dev libmuparser-dev libyaml-dev
  libopenblas-dev libmetis-dev openmpi-bin libgtest-dev
  python3-numpy python3-h5py python3-matplotlib python3-pytest
)

missing_packages() {
  local package
  for package in "$@"; do
    if [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null) != installed* ]]; then
      echo "$package"
    fi
  done
}

# Installs those of the named packages that are missing.
install_packages() {
  if ! command -v apt-get >/dev/null; then
    echo "This is not Debian, so nothing is installed for you; docs/install.md lists what is needed." >&2
    return
  fi
  local missing as_root=()
  mapfile -t missing < <(missing_packages "$@")
  ((${#missing[@]} > 0)) || return 0
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "Packages are missing and there is no sudo. As root, run:" >&2
      echo "  apt-get update && apt-get install --no-install-recommends ${missing[*]}" >&2
      return 1
    fi
    as_root=(sudo)
  fi
  echo "== Installing ${missing[*]}"
  # One unreachable source must not stop us, if the others have what we need.
  "${as_root[@]}" apt-get update -qq || true
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -q --no-install-recommends -o DPkg::Lock::Timeout=300 "${missing[@]}"
}

# Whether apt has the named packages here, or can bring them. On a cluster sudo exists, but not for its users.
apt_will_do() {
  command -v apt-get >/dev/null || return 1
  local petsc
  petsc=$(apt-cache show --no-all-versions libpetsc-real-dev 2>/dev/null | sed -n 's/^Version: //p')
  [[ -z $petsc ]] || dpkg --compare-versions "$petsc" ge 3.18 || return 1
  [[ -z $(missing_packages "$@") ]] || ((EUID == 0)) ||
    { command -v sudo >/dev/null && { [[ " $(id -Gn) " =~ \ (sudo|admin)\  ]] || sudo -n true 2>/dev/null; }; }
}

# Provides the named Debian packages, or else environment.yml. Who has libraries of their own keeps them.
provide() {
  if [[ -z ${CLEAVE_ENV:-} && ! -d $environment/conda-meta ]]; then
    if apt_will_do "$@"; then
      install_packages "$@"
      return
    elif [[ -n ${PETSC_DIR:-} || -x $root/build/cleave ]]; then
      echo "apt cannot be used here, so the build takes your own libraries; docs/install.md lists them." >&2
      return
    elif ! conda_program >/dev/null; then
      echo "apt cannot be used here. Put micromamba, mamba or conda on the PATH, and all that is needed comes" >&2
      echo "from conda-forge, with no root. Trying with what this machine has; see docs/install.md." >&2
      if command -v apt-get >/dev/null; then
        install_packages "$@"
      fi
      return
    fi
  fi
  install_environment
  enter_environment
}

# As many jobs as there are cores, but no more than one for each GiB of memory, which a compiler may need.
job_count() {
  local cores gib
  cores=$(nproc)
  gib=$(awk '/^MemTotal/ { print int($2 / 1048576 + 0.5) }' /proc/meminfo)
  echo "${JOBS:-$((gib < 1 ? 1 : gib < cores ? gib : cores))}"
}

# configure FOLDER [CMake options]
configure() {
  local folder=$1 generator=()
  shift
  if [[ ! -f $folder/CMakeCache.txt ]] && command -v ninja >/dev/null; then
    generator=(-G Ninja)
  fi
  cmake -S "$root" -B "$folder" "${generator[@]}" --log-level=WARNING "${cmake_options[@]}" "$@"
}

# Debian chooses among the installed BLAS libraries, and the reference one is several times slower.
check_blas() {
  local blas
  blas=$(ldd "$root/build/cleave" | awk '$1 == "libblas.so.3" { print $3 }')
  if [[ -n $blas && $(readlink -f "$blas") != *openblas* ]]; then
    echo "warning: the system's BLAS is not OpenBLAS, so runs may be slow. To change that:" >&2
    echo "  sudo update-alternatives --config libblas.so.3-$(uname -m)-linux-gnu" >&2
  fi
}

# build TARGET [CMake options]: leaves build/cleave and build/cleave-post.
build() {
  local target=$1
  shift
  echo "== Building in $root/build"
  configure "$root/build" "$@"
  cmake --build "$root/build" --target "$target" --parallel "$(job_count)"
  check_blas
}

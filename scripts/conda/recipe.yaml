# The conda package. From the checkout, with rattler-build of conda-forge:
#
#   rattler-build build --recipe scripts/conda --channel conda-forge --output-dir build-conda
#   micromamba create --name cleave --channel ./build-conda --channel conda-forge cleave
package:
  name: cleave
  version: 0.1.0

source:
  path: ../..

build:
  number: 0
  skip: not linux
  script: |
    cmake -S . -B build -G Ninja $CMAKE_ARGS -DCMAKE_INSTALL_PREFIX="$PREFIX" -DCMAKE_INSTALL_LIBDIR=lib \
      -DCMAKE_UNITY_BUILD=ON -DCLEAVE_TESTS=OFF -DCLEAVE_PYTHON="$PYTHON" \
      -DCLEAVE_PYTHON_DESTINATION="${SP_DIR#"$PREFIX"/}"
    cmake --build build --parallel "$CPU_COUNT"
    cmake --install build

requirements:
  build:
    - ${{ compiler('c') }}
    - ${{ compiler('cxx') }}
    - ${{ stdlib('c') }}
    - cmake >=3.22
    - ninja
    - pkg-config
  host:
    - mpich
    - petsc >=3.18 *real*
    - hdf5 * mpi_mpich*
    - libblas
    - liblapack
    - metis
    - gmsh
    - muparser
    - yaml
    - libiconv
    - python >=3.10
  run:
    # Gmsh's library is opened on demand, under a name that holds its version.
    - ${{ pin_compatible('gmsh', upper_bound='x.x') }}
    - numpy
    - h5py
    - matplotlib-base

tests:
  - python:
      imports: [cleave_post, cleave_post.figures.report, cleave_post.runs.study]
      pip_check: false
  - script:
      - cleave -version | grep -F "cleave $PKG_VERSION "
      - mpiexec -n 2 cleave -options_file "$PREFIX/share/cleave/options/quickstart.petscrc" -load_steps 3
      - cleave-post report quickstart

about:
  summary: Phase-field brittle fracture on PETSc
  description: The solver cleave, its post-processor cleave-post, the manual and examples.

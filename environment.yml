# All that cleave needs to be built, tested and run, with no root. scripts/run and scripts/test use this by
# themselves where they cannot use apt. By hand: micromamba create -n cleave -f environment.yml
name: cleave
channels:
  - conda-forge
dependencies:
  - c-compiler
  - cxx-compiler
  - cmake>=3.22
  - ninja
  - pkg-config
  - mpich
  - petsc>=3.18=*real*
  - hdf5=*=mpi_mpich*
  - libblas=*=*openblas
  - liblapack
  - metis
  - gmsh
  - muparser
  - yaml
  - libiconv
  - python>=3.10
  - numpy
  - h5py
  - matplotlib-base
  # For the tests
  - ccache
  - gtest
  - pytest
  - git
  - pip
  - setuptools
  - wheel

cmake_minimum_required(VERSION 3.22)
project(cleave VERSION 0.1.0 DESCRIPTION "Phase-field brittle fracture on PETSc" LANGUAGES C CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

option(CLEAVE_TESTS "Build the tests" ON)
option(CLEAVE_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
if(CLEAVE_SANITIZE)
  set(CMAKE_CXX_FLAGS_RELEASE "-O1 -g1")
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()
include(GNUInstallDirs)

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS C CXX)
if(DEFINED ENV{PETSC_DIR})
  set(ENV{PKG_CONFIG_PATH}
      "$ENV{PETSC_DIR}/$ENV{PETSC_ARCH}/lib/pkgconfig:$ENV{PETSC_DIR}/lib/pkgconfig:$ENV{PKG_CONFIG_PATH}")
endif()
pkg_search_module(PETSC REQUIRED IMPORTED_TARGET PETSc>=3.18 petsc>=3.18)
pkg_check_modules(MUPARSER REQUIRED IMPORTED_TARGET muparser)
pkg_check_modules(YAML REQUIRED IMPORTED_TARGET yaml-0.1)
set(HDF5_PREFER_PARALLEL ON)
find_package(HDF5 REQUIRED COMPONENTS C)
if(NOT HDF5_IS_PARALLEL)
  message(FATAL_ERROR "cleave needs an HDF5 built with MPI (Debian: libhdf5-openmpi-dev), or set HDF5_ROOT.")
endif()
find_path(GMSH_INCLUDE_DIR gmshc.h REQUIRED)
find_library(GMSH_LIBRARY gmsh REQUIRED)
find_path(METIS_INCLUDE_DIR metis.h HINTS ${PETSC_INCLUDE_DIRS} REQUIRED)
find_library(METIS_LIBRARY metis HINTS ${PETSC_LIBRARY_DIRS} REQUIRED)
find_package(LAPACK REQUIRED)

file(GLOB CLEAVE_SOURCES CONFIGURE_DEPENDS src/*/*.cpp src/*/*/*.cpp)
add_library(cleave_core STATIC ${CLEAVE_SOURCES})
target_include_directories(cleave_core PUBLIC include)
target_include_directories(cleave_core SYSTEM PUBLIC ${GMSH_INCLUDE_DIR} ${HDF5_INCLUDE_DIRS})
target_compile_definitions(cleave_core PUBLIC CLEAVE_VERSION="${PROJECT_VERSION}")
# Vectors of lanes are only passed to inlined functions, so their calling convention (psabi) is moot.
target_compile_options(cleave_core PUBLIC -Wall -Wextra -Wno-psabi -fno-math-errno)
target_link_libraries(cleave_core PUBLIC PkgConfig::PETSC PkgConfig::MUPARSER PkgConfig::YAML MPI::MPI_CXX
                      ${HDF5_C_LIBRARIES} ${CMAKE_DL_LIBS} Threads::Threads)

# Gmsh's library is not linked: it is slow to load, so it is opened only to mesh a .geo.
cmake_path(GET GMSH_LIBRARY PARENT_PATH GMSH_DIRECTORY)
set_source_files_properties(src/mesh/mesh_geo.cpp PROPERTIES
                            COMPILE_DEFINITIONS CLEAVE_GMSH_DIRECTORY="${GMSH_DIRECTORY}")

target_include_directories(cleave_core SYSTEM PRIVATE ${METIS_INCLUDE_DIR})
target_link_libraries(cleave_core PUBLIC ${METIS_LIBRARY} LAPACK::LAPACK)
if(NOT CLEAVE_SANITIZE)
  file(GLOB CLEAVE_KERNELS src/fem/*_kernels.cpp src/linear/cholesky.cpp src/linear/contribution.cpp
       src/linear/*elimination.cpp src/linear/panel.cpp src/linear/multigrid/*.cpp
       src/acceleration/anderson.cpp src/acceleration/auto_scheme.cpp src/solver/sweep.cpp)
  set_source_files_properties(${CLEAVE_KERNELS} PROPERTIES COMPILE_OPTIONS "-O3;-ffp-contract=fast")
endif()

# With CMAKE_UNITY_BUILD each folder is one unit, which saves the sanitizers and clang-tidy most of their time.
# So a folder's files must differ in their private names, but for the kernels, which stay apart.
function(unite_by_folder target)
  get_target_property(sources ${target} SOURCES)
  list(FILTER sources EXCLUDE REGEX "_kernels\\.cpp$")
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  foreach(source ${sources})
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()
unite_by_folder(cleave_core)

add_executable(cleave src/main.cpp)
target_link_libraries(cleave PRIVATE cleave_core)

set_target_properties(cleave PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS cleave)
install(DIRECTORY geo options DESTINATION ${CMAKE_INSTALL_DATADIR}/cleave)
install(DIRECTORY docs TYPE DOC)
install(FILES README.md TYPE DOC OPTIONAL)
add_subdirectory(python-post)
include(scripts/package.cmake)

if(CLEAVE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

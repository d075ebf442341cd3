# What the compiler and PETSc must be, what Clang needs to make fast kernels, and how ccache is used.
include(CheckCXXSourceRuns)

set(other_way "scripts/run can bring its own from conda-forge; see docs/install.md.")

if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 12)
  message(FATAL_ERROR
          "${CMAKE_CXX_COMPILER} is g++ ${CMAKE_CXX_COMPILER_VERSION}, and cleave needs g++ 12 or newer: older ones "
          "cannot compile its kernels for several kinds of processor. Name a newer one in CXX, and configure "
          "again in an empty folder. ${other_way}")
endif()

function(check_petsc_scalars)
  find_file(header petscconf.h HINTS ${PETSC_INCLUDE_DIRS} ${PETSC_INCLUDEDIR} NO_CACHE REQUIRED
            NO_CMAKE_PATH NO_CMAKE_ENVIRONMENT_PATH)  # which would go before the hints
  file(STRINGS ${header} choices REGEX "^#define PETSC_USE_(COMPLEX|REAL_)")
  if(choices MATCHES "COMPLEX")
    set(fault "has complex scalars")
  elseif(choices MATCHES "REAL_SINGLE")
    set(fault "is in single precision")
  elseif(NOT choices MATCHES "REAL_DOUBLE")
    set(fault "is not in double precision")
  else()
    return()
  endif()
  message(FATAL_ERROR
          "The PETSc of ${header} ${fault}, and cleave shares arrays of real doubles with it. Point PETSC_DIR and "
          "PETSC_ARCH to one built with --with-scalar-type=real --with-precision=double, and configure again in an "
          "empty folder. ${other_way}")
endfunction()

# g++ compiles each kernel twice, and the loader picks (base/lanes.hpp). Clang cannot do so for templates. It gets
# AVX2 in all files instead, since an inline function must pass its vectors in the same way in each of them.
if(CMAKE_CXX_COMPILER_ID MATCHES "Clang|IntelLLVM" AND CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  if(NOT CMAKE_CROSSCOMPILING)
    check_cxx_source_runs([[int main() { return !(__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")); }]]
                          CLEAVE_BUILDER_HAS_AVX2)
  endif()
  option(CLEAVE_AVX2 "With Clang: use AVX2 and FMA, and run only where they exist" ${CLEAVE_BUILDER_HAS_AVX2})
  if(CLEAVE_AVX2)
    # As under g++, only the kernels fuse products with sums.
    add_compile_options(-mavx2 -mfma -ffp-contract=off)
  endif()
endif()

# ccache can serve a clone in another folder only if __FILE__ and the line tables do not hold the checkout's path.
# A debugging build keeps the path in its tables, so that a debugger finds the files. The first line of a sanitizer's
# report may still name the clone in which the file was compiled.
add_compile_options(-fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=)
if(CLEAVE_SANITIZE)
  add_compile_options(-fdebug-prefix-map=${PROJECT_SOURCE_DIR}=.)
endif()
if(NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER sh ${CMAKE_CURRENT_LIST_DIR}/compile.sh ${PROJECT_SOURCE_DIR})
endif()

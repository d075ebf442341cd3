find_package(GTest REQUIRED)

# Open MPI's settings for running as root, on more ranks than cores, and with a quick start. Under Open MPI and MPICH
# alike, a rank that waits gives up its core. No rank is bound to a core, since another test may be using that one.
set(CLEAVE_TEST_ENVIRONMENT
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
    PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe OMPI_MCA_mpi_yield_when_idle=1
    OMPI_MCA_hwloc_base_binding_policy=none PRTE_MCA_hwloc_default_binding_policy=none
    OMPI_MCA_pml=ob1 OMPI_MCA_ess_singleton_isolated=1 OPENBLAS_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE=1
    MPIR_CVAR_CH4_PROGRESS_THROTTLE=1 MPIR_CVAR_CH4_PROGRESS_THROTTLE_NO_PROGRESS_COUNT=20
    CLEAVE=$<TARGET_FILE:cleave> MPIEXEC=${MPIEXEC_EXECUTABLE})
if(CLEAVE_SANITIZE)
  # Open MPI leaks from modules that it has unloaded by then, which no suppression can name.
  # The library below is loaded before the sanitizer's, and replaces none of its functions.
  list(APPEND CLEAVE_TEST_ENVIRONMENT ASAN_OPTIONS=detect_leaks=0:verify_asan_link_order=0
       UBSAN_OPTIONS=print_stacktrace=1)
endif()

# This library keeps Open MPI's ranks quick on a busy machine. LD_PRELOAD cannot name a path with a space or a colon.
add_library(patient_yield MODULE support/patient_yield.cpp)
target_compile_options(patient_yield PRIVATE -fno-sanitize=all)
target_link_options(patient_yield PRIVATE -fno-sanitize=all)
add_dependencies(cleave patient_yield)
if(NOT CMAKE_CURRENT_BINARY_DIR MATCHES "[ :]")
  list(APPEND CLEAVE_TEST_ENVIRONMENT OMPI_MCA_mca_base_env_list=LD_PRELOAD=$<TARGET_FILE:patient_yield>)
endif()

# Runs that start together race to make Open MPI's session folder, unless each has its own. The time limit only
# guards against a hang.
function(set_up_test name)
  set(session ${CMAKE_CURRENT_BINARY_DIR}/sessions/${name})
  file(MAKE_DIRECTORY ${session})
  set_tests_properties(${name} PROPERTIES TIMEOUT 3600 ${ARGN}
                       ENVIRONMENT "${CLEAVE_TEST_ENVIRONMENT};OMPI_MCA_orte_tmpdir_base=${session}")
endfunction()

add_library(cleave_test_main STATIC support/main.cpp)
target_include_directories(cleave_test_main PUBLIC .)
target_compile_options(cleave_test_main PUBLIC -O1)
target_link_libraries(cleave_test_main PUBLIC cleave_core GTest::gtest)

# One GoogleTest program for each folder of src/.
foreach(folder model input mesh fem conditions acceleration linear solver adapt stepping output)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(sources)
    add_executable(test_${folder} ${sources})
    unite_by_folder(test_${folder})
    target_link_libraries(test_${folder} PRIVATE cleave_test_main)
    add_test(NAME unit.${folder} COMMAND test_${folder})
    set_up_test(unit.${folder} LABELS quick)
  endif()
endforeach()

# The tests of the folders that make meshes join test_mesh, so that GoogleTest's headers are compiled less often.
file(GLOB sources CONFIGURE_DEPENDS formats/*.cpp meshing/*.cpp shape/*.cpp)
target_sources(test_mesh PRIVATE ${sources})
set_source_files_properties(${sources} PROPERTIES UNITY_GROUP mesh)

# Only the files that read from the checkout get its path, because ccache cannot share them between clones.
set_source_files_properties(input/test_csv_forms.cpp input/test_reference.cpp PROPERTIES
                            COMPILE_DEFINITIONS CLEAVE_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

add_test(NAME unit.mesh.3_ranks COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 3 $<TARGET_FILE:test_mesh>
                                        --gtest_filter=Cells/*)
set_up_test(unit.mesh.3_ranks LABELS quick)
foreach(folder linear adapt)
  add_test(NAME unit.${folder}.3_ranks COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 3
                                               $<TARGET_FILE:test_${folder}>)
  set_up_test(unit.${folder}.3_ranks LABELS quick)
endforeach()

# The program with a made-up law added, for program/test_declared_law.py.
add_executable(cleave_with_ageing laws/ageing.cpp)
target_link_libraries(cleave_with_ageing PRIVATE cleave_main)

# One test for each pytest file, so that CTest can run them side by side.
function(add_pytest_files prefix folder)
  file(GLOB files CONFIGURE_DEPENDS ${folder}/test_*.py)
  foreach(file ${files})
    get_filename_component(name ${file} NAME_WE)
    string(REGEX REPLACE "^test_" "${prefix}." name ${name})
    add_test(NAME ${name} COMMAND ${CLEAVE_PYTHON} -m pytest -q -p no:cacheprovider ${file})
    set_up_test(${name})
  endforeach()
endfunction()
add_pytest_files(program program)
add_pytest_files(post ${PROJECT_SOURCE_DIR}/python-post/tests)

# CTest starts the costliest tests first, so that no core is left idle at the end. In a new build folder it has
# measured none of them yet, so the longest are named here, with a rough time in seconds.
foreach(name program.path_following program.warnings program.solver program.refine_runs program.refine_answers
             program.physics_reference program.restart program.rigs program.output program.equilibrium
             program.quick post.report post.study post.show post.converge)
  if(TEST ${name})
    set_tests_properties(${name} PROPERTIES COST 60)
  endif()
endforeach()
set_tests_properties(program.quick PROPERTIES LABELS quick)
set_property(TEST post.install program.machines APPEND PROPERTY ENVIRONMENT CMAKE=${CMAKE_COMMAND})

# The first python3 on the PATH may be one that lacks the system's packages, so try each in turn.
set(modules "numpy, h5py, matplotlib")
if(CLEAVE_TESTS)
  string(APPEND modules ", pytest")
endif()
if(NOT CLEAVE_PYTHON)
  cmake_path(CONVERT "$ENV{PATH}" TO_CMAKE_PATH_LIST folders)
  # An installed cleave-post should outlive the environment that was active during the build.
  foreach(folder /usr/bin ${folders})
    execute_process(COMMAND ${folder}/python3 -c "import sys, ${modules}; assert sys.version_info >= (3, 10)"
                    RESULT_VARIABLE status OUTPUT_QUIET ERROR_QUIET)
    if(status EQUAL 0)
      set(CLEAVE_PYTHON ${folder}/python3 CACHE FILEPATH "The Python of cleave-post and the tests" FORCE)
      break()
    endif()
  endforeach()
endif()
if(NOT CLEAVE_PYTHON)
  set(problem "No python3 (3.10 or newer) can import ${modules}. Install them, or set CLEAVE_PYTHON.")
  if(CLEAVE_TESTS)
    message(FATAL_ERROR "${problem} -DCLEAVE_TESTS=OFF builds the solver without them.")
  endif()
  message(WARNING "${problem} cleave-post is left out.")
  return()
endif()

set(package_folder ${CMAKE_CURRENT_SOURCE_DIR})
configure_file(launcher.in ${PROJECT_BINARY_DIR}/cleave-post @ONLY FILE_PERMISSIONS
               OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)

# Under the prefix /usr, this is where Debian's Python looks.
set(CLEAVE_PYTHON_DESTINATION lib/python3/dist-packages CACHE STRING "Where cleave_post goes, under the prefix")
file(RELATIVE_PATH package_folder ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_PREFIX}/${CLEAVE_PYTHON_DESTINATION})
configure_file(launcher.in cleave-post @ONLY)
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/cleave-post TYPE BIN)
install(DIRECTORY cleave_post DESTINATION ${CLEAVE_PYTHON_DESTINATION} PATTERN __pycache__ EXCLUDE)

# Fetches the packages that ParaView lacks, and only those, so that its own NumPy and h5py are not shadowed.

if(NOT PARAVIEW_MISSING_PACKAGES)
  return()
endif()
list(JOIN PARAVIEW_MISSING_PACKAGES ", " names)
if(NOT SIMREADERS_FETCH_DEPENDENCIES)
  message(STATUS "ParaView lacks ${names}, which some files need; -DSIMREADERS_FETCH_DEPENDENCIES=ON adds them")
  return()
endif()

find_program(PIP NAMES pip3 pip REQUIRED DOC "pip, of any Python version")
message(STATUS "Fetching ${names} for Python ${PARAVIEW_PYTHON_VERSION}")
file(REMOVE_RECURSE "${PROJECT_BINARY_DIR}/packages")
execute_process(
  COMMAND "${PIP}" install --quiet --no-deps --only-binary=:all: --python-version ${PARAVIEW_PYTHON_VERSION}
    --no-compile --no-user --target "${PROJECT_BINARY_DIR}/packages" ${PARAVIEW_MISSING_PACKAGES}
  COMMAND_ERROR_IS_FATAL ANY
)
file(WRITE "${PROJECT_BINARY_DIR}/packages/fetched-for.txt" "${PARAVIEW_EXTENSION_ENDING}\n")
install(DIRECTORY "${PROJECT_BINARY_DIR}/packages" DESTINATION "${SIMREADERS_INSTALL_DIR}" USE_SOURCE_PERMISSIONS)

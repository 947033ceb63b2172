# Finds pvbatch and asks its Python for PARAVIEW_PYTHON_VERSION, PARAVIEW_EXTENSION_ENDING and
# PARAVIEW_MISSING_PACKAGES, which includes an openpmd-api that is worth replacing.

find_program(PVBATCH pvbatch HINTS "${ParaView_ROOT}" ENV ParaView_ROOT PATH_SUFFIXES bin DOC "ParaView's pvbatch")
if(NOT PVBATCH)
  message(FATAL_ERROR "pvbatch was not found. Load ParaView's module, or give -DParaView_ROOT=FOLDER.")
endif()

set(answer_file "${PROJECT_BINARY_DIR}/paraview.json")
file(REMOVE "${answer_file}")
execute_process(
  COMMAND "${CMAKE_COMMAND}" -E env SIMREADERS_AUTOLOAD=0
    "${PVBATCH}" --disable-registry --no-mpi "${PROJECT_SOURCE_DIR}/python/simreaders/launching/in_pvbatch/probe.py" "${answer_file}"
  OUTPUT_VARIABLE said ERROR_VARIABLE said
)
if(NOT EXISTS "${answer_file}")
  message(FATAL_ERROR "${PVBATCH} did not run a Python script:\n${said}")
endif()

file(READ "${answer_file}" answer)
string(JSON paraview_version GET "${answer}" paraview)
string(JSON PARAVIEW_PYTHON_VERSION GET "${answer}" python)
string(JSON missing GET "${answer}" missing)
string(REGEX MATCHALL "[a-z0-9-]+" PARAVIEW_MISSING_PACKAGES "${missing}")
string(JSON PARAVIEW_EXTENSION_ENDING GET "${answer}" extension_ending)
string(JSON openpmd_version ERROR_VARIABLE no_openpmd GET "${answer}" versions openpmd-api)
if(NOT no_openpmd AND openpmd_version VERSION_LESS 0.17)
  list(APPEND PARAVIEW_MISSING_PACKAGES "openpmd-api>=0.17")
endif()
message(STATUS "Found ParaView ${paraview_version} with Python ${PARAVIEW_PYTHON_VERSION}: ${PVBATCH}")
if(PARAVIEW_PYTHON_VERSION VERSION_LESS 3.10)
  message(FATAL_ERROR "The readers need Python 3.10 or later.")
endif()

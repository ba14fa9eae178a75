# Every missing library is reported at once, with the package that holds it.
set(missing "")

macro(need_header variable header package)
  find_path(${variable} ${header})
  if(NOT ${variable})
    list(APPEND missing ${package})
  endif()
endmacro()

# Defines the target deps::<name>.
macro(need_library name header package)
  need_header(${name}_INCLUDE_DIR ${header} ${package})
  find_library(${name}_LIBRARY ${name})
  if(NOT ${name}_LIBRARY)
    list(APPEND missing ${package})
  endif()
  add_library(deps::${name} UNKNOWN IMPORTED)
  set_target_properties(deps::${name} PROPERTIES
    IMPORTED_LOCATION "${${name}_LIBRARY}" INTERFACE_INCLUDE_DIRECTORIES "${${name}_INCLUDE_DIR}")
endmacro()

need_header(BOOST_INCLUDE_DIR boost/math/quadrature/gauss_kronrod.hpp libboost-dev)
need_header(CLI11_INCLUDE_DIR CLI/CLI.hpp libcli11-dev)
need_header(HIGHWAY_INCLUDE_DIR hwy/highway.h libhwy-dev)
need_header(JSON_INCLUDE_DIR nlohmann/json.hpp nlohmann-json3-dev)
need_library(cfitsio fitsio.h libcfitsio-dev)
need_library(erfa erfa.h liberfa-dev)
need_library(sqlite3 sqlite3.h libsqlite3-dev)

macro(need_package name package)
  find_package(${name} ${ARGN} QUIET)
  if(NOT ${name}_FOUND)
    list(APPEND missing ${package})
  endif()
endmacro()

need_package(fmt libfmt-dev 9)
need_package(tomlplusplus libtomlplusplus-dev 3.3)
if(MACHOSIM_PYTHON)
  need_package(Python python3-dev 3.10 COMPONENTS Interpreter Development.Module)
endif()
if(MACHOSIM_TESTS)
  need_package(GTest libgmock-dev CONFIG)
  need_package(benchmark libbenchmark-dev)
  need_library(rapidcheck rapidcheck.h librapidcheck-dev)
endif()

if(missing)
  list(REMOVE_DUPLICATES missing)
  list(JOIN missing " " missing)
  message(FATAL_ERROR "machosim needs libraries that are not installed. On Debian and Ubuntu:\n"
    "  apt-get install ${missing}\n"
    "Elsewhere, install the same libraries and add their prefix to CMAKE_PREFIX_PATH.")
endif()

include_directories(SYSTEM
  ${BOOST_INCLUDE_DIR} ${CLI11_INCLUDE_DIR} ${HIGHWAY_INCLUDE_DIR} ${JSON_INCLUDE_DIR})
find_package(Threads REQUIRED)

set(MPI_CXX_SKIP_MPICXX ON)
if(MACHOSIM_MPI STREQUAL "AUTO")
  find_package(MPI QUIET COMPONENTS CXX)
elseif(MACHOSIM_MPI)
  find_package(MPI REQUIRED COMPONENTS CXX)
endif()
if(NOT MPI_CXX_FOUND)
  message(STATUS "machosim: building without MPI, so a campaign uses one process")
endif()

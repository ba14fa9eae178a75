cmake_minimum_required(VERSION 3.25)

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS pyproject.toml)
file(STRINGS pyproject.toml version REGEX "^version = ")
string(REGEX MATCH "[0-9.]+" version "${version}")
project(machosim VERSION ${version} LANGUAGES CXX
  DESCRIPTION "Monte Carlo simulator of microlensing by compact objects in the Milky Way's halo")

set(MACHOSIM_CUDA AUTO CACHE STRING "Build the CUDA back end: ON, OFF, or AUTO for wherever nvcc is")
set(MACHOSIM_MPI AUTO CACHE STRING "Run campaigns over MPI: ON, OFF, or AUTO for wherever MPI is")
option(MACHOSIM_RELEASE "Compile device code for every supported GPU" OFF)
option(MACHOSIM_STATIC_FITS "Link CFITSIO statically, without its network code" OFF)
option(MACHOSIM_PYTHON "Build the Python package" OFF)
option(MACHOSIM_TESTS "Build the tests and the benchmarks" OFF)
option(MACHOSIM_UNITY "Compile many files as one, so that their headers are read once" ON)
option(MACHOSIM_WERROR "Treat warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()

include(cmake/Compiler.cmake)
include(cmake/Dependencies.cmake)
include(cmake/Cuda.cmake)

add_subdirectory(kernels)
add_subdirectory(host)
include(cmake/Install.cmake)

if(MACHOSIM_TESTS)
  enable_testing()
  add_subdirectory(tests)
  add_subdirectory(benchmarks)
endif()

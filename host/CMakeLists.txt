# One library for each folder, from the bottom up. None uses one that follows it.
set(CMAKE_UNITY_BUILD ${MACHOSIM_UNITY})
add_compile_definitions(MACHOSIM_VERSION="${PROJECT_VERSION}")

function(machosim_folder name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/(main|no_network)[.]cpp$")
  machosim_library(${name} SOURCES ${sources} ${ARGN})
endfunction()

machosim_folder(support USES machosim_threads fmt::fmt)

machosim_folder(io USES machosim_support deps::cfitsio)
if(MACHOSIM_STATIC_FITS)
  add_library(machosim_no_network STATIC io/no_network.cpp)
  target_link_libraries(machosim_io PUBLIC machosim_no_network deps::bz2 deps::z)
endif()

machosim_folder(model USES machosim_support deps::erfa)
machosim_folder(analytic USES machosim_model)
machosim_folder(setup USES machosim_model)
machosim_folder(events USES machosim_analytic machosim_setup machosim_cpu)
machosim_folder(simulation USES machosim_events)
machosim_folder(inference USES machosim_simulation deps::nlopt)
target_include_directories(machosim_inference SYSTEM PRIVATE ${EIGEN_INCLUDE_DIR}/eigen3)
# Eigen is slow to compile, and the matrices are tiny.
set_source_files_properties(inference/fits/covariance.cpp PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)

machosim_folder(tables USES machosim_io deps::pugixml deps::sqlite3 deps::yaml-cpp deps::z)
machosim_folder(options USES machosim_tables tomlplusplus::tomlplusplus)
machosim_folder(inputs USES machosim_options machosim_inference)
machosim_folder(results USES machosim_inputs)
machosim_folder(catalog USES machosim_results)
machosim_folder(campaign USES machosim_results deps::sqlite3)
if(MPI_CXX_FOUND)
  target_link_libraries(machosim_campaign PRIVATE MPI::MPI_CXX)
  target_compile_definitions(machosim_campaign PRIVATE MACHOSIM_HAVE_MPI)
endif()

machosim_folder(validate USES machosim_catalog)

machosim_folder(commands USES machosim_campaign machosim_catalog machosim_inference machosim_validate)

machosim_folder(cli USES machosim_commands)

# These handle options and documents, and no speed depends on them.
foreach(name tables options inputs results campaign commands cli)
  target_compile_options(machosim_${name} PRIVATE $<$<CONFIG:Release>:-O1>)
endforeach()

add_executable(machosim_program cli/main.cpp)
target_link_libraries(machosim_program PRIVATE machosim_cli machosim_gpu)
set_target_properties(machosim_program PROPERTIES
  OUTPUT_NAME machosim RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# The public library exports api/machosim.h and nothing else.
add_library(machosim SHARED api/machosim.cpp)
target_link_libraries(machosim PRIVATE machosim_commands machosim_gpu)
target_link_options(machosim PRIVATE LINKER:--exclude-libs,ALL)
set_target_properties(machosim PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION 0)

if(MACHOSIM_PYTHON)
  execute_process(COMMAND ${Python_EXECUTABLE} -m pybind11 --cmakedir
    OUTPUT_VARIABLE pybind11_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
  find_package(pybind11 2.12 CONFIG REQUIRED)
  pybind11_add_module(machosim_python NO_EXTRAS python/module.cpp)
  target_link_libraries(machosim_python PRIVATE machosim_commands machosim_gpu)
  target_link_options(machosim_python PRIVATE LINKER:--exclude-libs,ALL)

  # With build/python on PYTHONPATH, the package can be used where it is built.
  set(package ${PROJECT_BINARY_DIR}/python/machosim)
  set_target_properties(machosim_python PROPERTIES OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY ${package})
  file(MAKE_DIRECTORY ${package})
  file(GLOB parts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/python/machosim python/machosim/*)
  foreach(part IN LISTS parts)
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/python/machosim/${part} ${package}/${part} SYMBOLIC)
  endforeach()
endif()

# Sets HAVE_CUDA and chooses the GPU architectures. Under AUTO it builds the best that it can, and
# says what it left out.
set(HAVE_CUDA OFF)

macro(go_without_cuda reason)
  if(MACHOSIM_CUDA AND NOT MACHOSIM_CUDA STREQUAL "AUTO")
    message(FATAL_ERROR "MACHOSIM_CUDA is ON, but ${reason}")
  endif()
  message(STATUS "machosim: building without the CUDA toolkit, so only the CPU back end will run: "
    "${reason}")
  return()
endmacro()

if(NOT MACHOSIM_CUDA)
  go_without_cuda("MACHOSIM_CUDA is OFF.")
endif()
find_program(CMAKE_CUDA_COMPILER NAMES $ENV{CUDACXX} nvcc PATHS /usr/local/cuda/bin)
if(NOT CMAKE_CUDA_COMPILER)
  go_without_cuda("nvcc was not found. Install the CUDA toolkit, or name its nvcc in CUDACXX.")
endif()

set(nvcc ${CMAKE_CUDA_COMPILER})
execute_process(COMMAND ${nvcc} --version OUTPUT_VARIABLE banner ERROR_QUIET)
string(REGEX MATCH "release ([0-9.]+)" banner "${banner}")
set(toolkit "${CMAKE_MATCH_1}")
if(toolkit VERSION_LESS 12)
  unset(CMAKE_CUDA_COMPILER CACHE)  # so that a newer one is found next time
  go_without_cuda("${nvcc} is from CUDA ${toolkit}, and 12.0 or later is needed.")
endif()

if(NOT nvcc STREQUAL "${MACHOSIM_WORKING_NVCC}")
  set(host_compiler ${CMAKE_CUDA_HOST_COMPILER} $ENV{CUDAHOSTCXX})
  list(TRANSFORM host_compiler PREPEND -ccbin=)
  separate_arguments(flags UNIX_COMMAND "${CMAKE_CUDA_FLAGS} $ENV{CUDAFLAGS}")
  execute_process(COMMAND ${nvcc} ${host_compiler} ${flags} -std=c++20 -x cu -E /dev/null
    RESULT_VARIABLE failed OUTPUT_QUIET ERROR_VARIABLE complaint)
  if(failed)
    go_without_cuda("${nvcc} does not work here. CUDAHOSTCXX can name a g++ for it.\n${complaint}")
  endif()
  set(MACHOSIM_WORKING_NVCC ${nvcc} CACHE INTERNAL "")
endif()

execute_process(COMMAND ${nvcc} --list-gpu-arch OUTPUT_VARIABLE known)
string(REGEX MATCHALL "[0-9]+" known "${known}")
list(SORT known COMPARE NATURAL)

# A GPU runs the machine code of an older minor version, and compiles the PTX of any older one.
set(RELEASE_ARCHITECTURES "")
foreach(architecture 70-real 75 80-real 86-real 89-real 90-real 100-real 120)
  string(REGEX MATCH "[0-9]+" number ${architecture})
  if(number IN_LIST known)
    list(APPEND RELEASE_ARCHITECTURES ${architecture})
  endif()
endforeach()
list(TRANSFORM RELEASE_ARCHITECTURES REPLACE "-real" "" AT -1)  # the newest always gets PTX

# Sets `result` to the architectures that serve the GPUs in this machine.
function(serve_gpus_present result)
  execute_process(COMMAND nvidia-smi --query-gpu=compute_cap --format=csv,noheader
    OUTPUT_VARIABLE present RESULT_VARIABLE no_gpu ERROR_QUIET)
  string(REGEX MATCHALL "[0-9]+\\.[0-9]" present "${present}")
  string(REPLACE "." "" present "${present}")
  list(REMOVE_DUPLICATES present)
  if(no_gpu)
    set(present "")
  endif()
  set(served "")
  foreach(gpu IN LISTS present)
    set(nearest "")
    foreach(architecture IN LISTS known)
      if(architecture LESS_EQUAL gpu)
        set(nearest ${architecture})
      endif()
    endforeach()
    if(NOT nearest)
      message(STATUS "machosim: leaving out a GPU with sm_${gpu}, which CUDA ${toolkit} no longer "
        "supports. CUDA 12 serves sm_50 and later.")
    elseif(NOT nearest EQUAL gpu)
      message(STATUS "machosim: a GPU with sm_${gpu} is newer than CUDA ${toolkit}, so it gets the "
        "code for sm_${nearest}. A newer toolkit would give it its own.")
    endif()
    list(APPEND served ${nearest})
  endforeach()
  list(REMOVE_DUPLICATES served)
  if(NOT served)
    set(served 75)
    message(STATUS "machosim: found no GPU to build for, so the code is for sm_75. A newer GPU can "
      "use it only if its driver is as new as CUDA ${toolkit}. For a cluster, name its GPUs, as in "
      "-DCMAKE_CUDA_ARCHITECTURES=\"80;90\". On a node, `nvidia-smi --query-gpu=compute_cap "
      "--format=csv` shows 8.0 for 80.")
  endif()
  set(${result} ${served} PARENT_SCOPE)
endfunction()

if(NOT DEFINED CACHE{CMAKE_CUDA_ARCHITECTURES} AND NOT DEFINED ENV{CUDAARCHS})
  if(MACHOSIM_RELEASE)
    set(architectures ${RELEASE_ARCHITECTURES})
  else()
    serve_gpus_present(architectures)
  endif()
  set(CMAKE_CUDA_ARCHITECTURES "${architectures}" CACHE STRING "GPU architectures")
endif()

set(HAVE_CUDA ON)
enable_language(CUDA)
find_package(CUDAToolkit 12 REQUIRED)
message(STATUS "machosim: building the CUDA back end for ${CMAKE_CUDA_ARCHITECTURES}")

# CMake 3.25 does not know nvcc's flag.
set(CMAKE_CUDA20_STANDARD_COMPILE_OPTION -std=c++20)
set(CMAKE_CUDA20_EXTENSION_COMPILE_OPTION -std=c++20)
set(CMAKE_CUDA_STANDARD 20)
set(CMAKE_CUDA_VISIBILITY_PRESET hidden)
set(CMAKE_CUDA_RUNTIME_LIBRARY Static)
add_compile_options("$<$<COMPILE_LANGUAGE:CUDA>:--fmad=false;--threads=0;-Xcompiler=-Wall,-Wextra>")

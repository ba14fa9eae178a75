set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0 CACHE STRING "Files that are compiled as one; 0 for all")
set(CMAKE_COMPILE_WARNING_AS_ERROR ${MACHOSIM_WERROR})

# The kernels ask for -O3 themselves. On the host it would only lengthen the build.
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

include_directories(${PROJECT_SOURCE_DIR})

# A multiply and an add fuse only where the source says fma, so that all back ends round alike.
set(cxx_flags -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
  -ffp-contract=off -fno-math-errno)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION MATCHES "^12\\.")
  list(APPEND cxx_flags -Wno-restrict)  # GCC 12 warns falsely of "text" + std::string
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND MACHOSIM_UNITY)
  list(APPEND cxx_flags --param=ggc-min-heapsize=1048576)  # collects its garbage only past 1 GB
endif()
add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:${cxx_flags}>")

# machosim_library(<name> SOURCES <file>... [USES <target>...])
function(machosim_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;USES")
  add_library(machosim_${name} STATIC ${arg_SOURCES})
  target_link_libraries(machosim_${name} PUBLIC ${arg_USES})
endfunction()

machosim_library(threads SOURCES threads/cores.cpp threads/team.cpp USES Threads::Threads)
machosim_library(cpu SOURCES cpu/cpu_backend.cpp cpu/instruction_sets.cpp USES machosim_threads)

# Compiles the inner loops for one instruction set, with `vectors` registers side by side.
function(add_instruction_set name vectors)
  add_library(machosim_${name} OBJECT cpu/batch.cpp)
  target_compile_definitions(machosim_${name} PRIVATE
    MACHOSIM_ISA=${name} MACHOSIM_ISA_NAME="${name}" $<$<BOOL:${vectors}>:MACHOSIM_VECTORS=${vectors}>
    HWY_DISABLE_PCLMUL_AES HWY_DISABLE_F16C)
  target_compile_options(machosim_${name} PRIVATE -O3 ${ARGN}
    $<$<CONFIG:Fuzz>:-fno-sanitize=all>)  # no fuzzer runs them, and it would take minutes to build
  target_sources(machosim_cpu PRIVATE $<TARGET_OBJECTS:machosim_${name}>)
endfunction()

add_instruction_set(portable 0)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(avx2 -mavx2 -mfma -mbmi -mbmi2)
  add_instruction_set(sse4 2 -msse4.2)
  add_instruction_set(avx2 4 ${avx2} -mtune=skylake)
  add_instruction_set(avx512 4 ${avx2} -mavx512f -mavx512vl -mavx512dq -mavx512bw
    -mtune=skylake-avx512 -mprefer-vector-width=512)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
  # Highway 1.0 compiles its NEON operations for this target. None that we use needs the extension.
  add_instruction_set(neon 2 -march=armv8-a+crypto)
endif()

# A program links one implementation of cuda/cuda_backend.h: this one, or the tests' emulation.
if(HAVE_CUDA)
  add_library(machosim_gpu OBJECT
    cuda/cuda_backend.cpp cuda/devices.cpp cuda/sampling.cu cuda/thrust_steps.cu)
  target_link_libraries(machosim_gpu PUBLIC CUDA::cudart_static)
else()
  add_library(machosim_gpu OBJECT cuda/absent.cpp)
endif()

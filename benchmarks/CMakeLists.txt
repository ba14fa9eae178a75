# The baseline is built as its author would build it, with none of the project's flags.
add_executable(textbook textbook.cpp)
set_target_properties(textbook PROPERTIES COMPILE_OPTIONS "-O3;-march=native" EXPORT_COMPILE_COMMANDS OFF)

add_executable(parts parts.cpp)
target_link_libraries(parts PRIVATE machosim_host machosim_gpu benchmark::benchmark)

add_executable(messages messages.cpp)
target_link_libraries(messages PRIVATE machosim_host machosim_gpu)

if(TARGET emulated_gpu)
  add_executable(emulated_job emulated_job.cpp)
  target_link_libraries(emulated_job PRIVATE machosim_host emulated_gpu)
endif()

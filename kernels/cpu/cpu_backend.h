#pragma once

#include <memory>
#include <vector>

#include "kernels/backend.h"
#include "kernels/cpu/batch.h"

namespace machosim::kernel {

/// The instruction sets that this processor can run, fastest first. There is always one.
std::vector<const BatchKernels*> instruction_sets();

std::unique_ptr<Backend> make_cpu_backend(const BatchKernels& kernels, int threads);

}  // namespace machosim::kernel

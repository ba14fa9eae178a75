// The jobs that `machosim bench` times: one for each way of using a device.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "kernels/backend.h"

namespace machosim::validate {

struct StandardJob {
  std::string name, unit;
  std::uint64_t few;  ///< samples that are quick on anything
  /// Runs so many samples, and returns a digest of every bit of their result.
  std::function<std::uint64_t(kernel::Backend&, std::uint64_t samples)> run;
};

std::vector<StandardJob> standard_jobs();

}  // namespace machosim::validate

// How much of the machine this process is allowed to use.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace machosim::kernel {

/// The processors that the calling thread may run on, by number.
std::vector<int> allowed_processors();

/// Whether those are all hardware threads of one core, on a machine that has other cores.
bool is_bound_to_one_core();

/// The tightest quota of processor time on this process's control groups and their parents, in
/// cores. A container or a systemd unit sets one. `root` is put before every path that is read.
std::optional<double> cpu_quota(const std::string& root = "");

/// The allowed processors, or the quota rounded up if that is fewer.
int usable_cores();

}  // namespace machosim::kernel

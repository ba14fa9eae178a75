#include "kernels/threads/cores.h"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <sstream>

namespace machosim::kernel {
namespace {

bool lists_cpu(const std::string& controllers) {
  return ("," + controllers + ",").find(",cpu,") != std::string::npos;
}

/// Version 2 has "QUOTA PERIOD" or "max PERIOD" in one file, and version 1 a file for each.
double quota_of_group(const std::string& folder) {
  double quota = 0;
  double period = 0;
  if (!(std::ifstream(folder + "/cpu.max") >> quota >> period)) {
    std::ifstream(folder + "/cpu.cfs_quota_us") >> quota;
    std::ifstream(folder + "/cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? quota / period : HUGE_VAL;
}

/// From lines such as "0::/user.slice" (version 2) and "3:cpu,cpuacct:/docker/1a" (version 1).
std::string own_group(const std::string& root, bool version_2) {
  std::ifstream groups(root + "/proc/self/cgroup");
  std::string number;
  std::string controllers;
  std::string group;
  while (std::getline(std::getline(std::getline(groups, number, ':'), controllers, ':'), group)) {
    if (version_2 ? controllers.empty() : lists_cpu(controllers)) return group;
  }
  return "";
}

/// A line of mountinfo is "ID PARENT DEVICE TOP FOLDER … - TYPE SOURCE OPTIONS", where TOP is the
/// group that is mounted at FOLDER.
double quota_under_mount(const std::string& root, const std::string& mount) {
  const std::size_t dash = mount.find(" - cgroup");
  if (dash == std::string::npos) return HUGE_VAL;
  std::string skipped;
  std::string top;
  std::string folder;
  std::string type;
  std::string options;
  std::istringstream(mount) >> skipped >> skipped >> skipped >> top >> folder;
  std::istringstream(mount.substr(dash)) >> skipped >> type >> skipped >> options;
  if (type != "cgroup2" && !lists_cpu(options)) return HUGE_VAL;

  std::string group = own_group(root, type == "cgroup2");
  if (top != "/") group = group.starts_with(top) ? group.substr(top.size()) : "";
  folder.insert(0, root);
  double quota = quota_of_group(folder);
  for (; group.starts_with('/'); group.resize(group.rfind('/')))
    quota = std::min(quota, quota_of_group(folder + group));
  return quota;
}

std::string core_of(int processor) {
  std::string siblings = std::to_string(processor);
  std::ifstream("/sys/devices/system/cpu/cpu" + siblings + "/topology/thread_siblings_list") >>
      siblings;
  return siblings;
}

}  // namespace

std::vector<int> allowed_processors() {
  constexpr int kMostProcessors = 1 << 14;  // one cpu_set_t stops at 1024
  std::vector<cpu_set_t> mask(kMostProcessors / CPU_SETSIZE);
  const std::size_t bytes = mask.size() * sizeof(cpu_set_t);
  if (sched_getaffinity(0, bytes, mask.data()) != 0) return {0};
  std::vector<int> processors;
  for (int processor = 0; processor < kMostProcessors; ++processor) {
    if (CPU_ISSET_S(processor, bytes, mask.data())) processors.push_back(processor);
  }
  return processors;
}

bool is_bound_to_one_core() {
  const std::vector<int> allowed = allowed_processors();
  const std::string core = core_of(allowed[0]);
  return std::ssize(allowed) < sysconf(_SC_NPROCESSORS_ONLN) &&
         std::all_of(allowed.begin(), allowed.end(),
                     [&](int processor) { return core_of(processor) == core; });
}

std::optional<double> cpu_quota(const std::string& root) {
  double quota = HUGE_VAL;
  std::ifstream mounts(root + "/proc/self/mountinfo");
  for (std::string mount; std::getline(mounts, mount);)
    quota = std::min(quota, quota_under_mount(root, mount));
  return std::isfinite(quota) ? std::optional(quota) : std::nullopt;
}

int usable_cores() {
  const auto allowed = static_cast<double>(allowed_processors().size());
  return static_cast<int>(std::min(allowed, std::ceil(cpu_quota().value_or(allowed))));
}

}  // namespace machosim::kernel

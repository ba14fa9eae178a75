#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace machosim {

struct Message {
  int sender;
  std::string bytes;
};

/// A rank's place among some of the ranks.
struct Place {
  std::size_t index = 0, count = 1;
};

/// The processes of one campaign. This base class is a process on its own.
class Cluster {
 public:
  Cluster() = default;
  Cluster(const Cluster&) = delete;
  Cluster& operator=(const Cluster&) = delete;
  virtual ~Cluster() = default;

  [[nodiscard]] virtual int rank() const { return 0; }
  [[nodiscard]] virtual int size() const { return 1; }

  /// Among the ranks of this node that name the same resource. Every rank must call it.
  virtual Place place_among_sharers(const std::string& /*resource*/) { return {}; }

  /// Neither of these waits. Messages between two ranks keep their order.
  virtual void send(int /*rank*/, const std::string& /*bytes*/) {}
  virtual std::optional<Message> receive() { return std::nullopt; }
};

/// Starts MPI only if a launcher started this process.
std::unique_ptr<Cluster> join_cluster();

bool built_with_mpi();

}  // namespace machosim

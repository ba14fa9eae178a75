// Notes, the progress bar and Ctrl-C, for the command line.
#pragma once

#include "host/support/monitor.h"
#include "host/support/stopwatch.h"

namespace machosim {

/// Warnings and a progress bar on stderr, and the signals that ask for a stop.
class Terminal {
 public:
  Terminal();
  Terminal(const Terminal&) = delete;
  Terminal& operator=(const Terminal&) = delete;
  ~Terminal() { erase_bar(); }

  Monitor monitor();
  void erase_bar();

  /// The one that arrived, or 0.
  static int signal_number();

 private:
  void draw_bar(double done);

  Stopwatch watch_;
  double drawn_at_ = 0;
  bool is_terminal_;
  bool bar_is_shown_ = false;
};

}  // namespace machosim

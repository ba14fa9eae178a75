// The errors that a Fisher matrix implies, and the numbers that it leaves unmeasured.
#pragma once

#include "host/inference/fits/fisher.h"

namespace machosim {

struct Covariance {
  std::vector<double> errors;  ///< NaN for a number that cannot be measured
  Matrix correlation;          ///< likewise
  /// Each is of numbers that trade off exactly, or of one that changes nothing.
  std::vector<std::vector<std::size_t>> unmeasured;
};

/// The other numbers' errors allow for the unmeasured ones taking any value.
Covariance covariance_of(const Fisher& fisher);

}  // namespace machosim

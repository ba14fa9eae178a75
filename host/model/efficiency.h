#pragma once

#include <memory>

#include "host/model/curve.h"
#include "host/model/options.h"

namespace machosim {

/// A survey's detection efficiency against ln(t̂ / day), scale factor included. Null with no survey.
std::shared_ptr<const Curve> read_efficiency(const Options& options);

}  // namespace machosim

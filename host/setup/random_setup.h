// Each line's own stream of random numbers, and Sobol's scrambled tables.
#pragma once

#include <memory>

#include "host/model/sightline.h"
#include "kernels/problem.h"

namespace machosim {

/// The stream depends on the line's direction and distance, not on its name or place in a list.
kernel::Stream stream_of(const Sightline& line, std::uint64_t seed);

/// The stream of a population other than the halo, which depends on its name too.
kernel::Stream stream_of(kernel::Stream line, std::string_view population);

/// Joe and Kuo's direction numbers, and this stream's scramblings.
std::unique_ptr<kernel::SobolTable> make_sobol_table(const kernel::Stream& stream);

}  // namespace machosim

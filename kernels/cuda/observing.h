// Launchers of the light-curve kernels. Every pointer, those in the structs too, is to device
// memory.
#pragma once

#include "kernels/cuda/sampling.h"
#include "kernels/observing/light_curve.h"

namespace machosim::kernel {

/// A thread for each event. With no `events`, their indices are the range's own.
void launch_curves(const Launch& launch, const Problem& problem, const Observation& survey,
                   const Event* events, Range range, LightCurve* curves);

/// A warp for each event, so the threads must be whole warps. Given `judgements`, it writes each
/// one in full. Given `counts`, it adds to them.
void launch_judge(const Launch& launch, const Observation& survey, const LightCurve* curves,
                  unsigned count, Judgement* judgements, std::uint64_t* counts);

}  // namespace machosim::kernel

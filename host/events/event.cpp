#include "host/events/event.h"

#include <algorithm>
#include <cmath>

#include "host/model/magnification.h"
#include "host/model/units.h"

namespace machosim {
namespace {

/// The midpoint of one of 2^bits equal cells of (0, 1).
double fine_uniform(std::uint64_t value, int bits) {
  return (static_cast<double>(value) + 0.5) / static_cast<double>(std::uint64_t{1} << bits);
}

}  // namespace

double draw_peak(const kernel::Stream& stream, Season season, std::uint64_t index,
                 LensingEvent& event) {
  const auto random = kernel::random_block(stream, kernel::Purpose::kLightCurve, index);
  event.index = index;
  event.u_0 = event.threshold * fine_uniform(random.x, 32);
  event.u_0_signed = random.z % 2 == 0 ? event.u_0 : -event.u_0;
  event.t_0 = season.start + season.years * units::kDaysPerYear *
                                 fine_uniform(std::uint64_t{random.y} << 20U | random.z >> 12U, 52);
  return fine_uniform(random.w, 32);
}

EventBuilder::EventBuilder(const Model& model, const Lenses& lenses, const Sightline& line,
                           const Sampler& sampler, Season season)
    : model_(model),
      lenses_(lenses),
      line_(line),
      place_(model, lenses, line, sampler),
      scales_(sampler.scales()),
      stream_(sampler.problem().stream),
      season_(season),
      frame_(line.direction),
      compass_(line.direction) {
  if (const Galaxy* const galaxy = lenses.power_law()) potential_.emplace(*galaxy);
  if (model.disks)
    thresholds_ =
        ThresholdCurve::shared(excess_magnification, model.threshold, model.disks->limb_darkening);
}

LensingEvent EventBuilder::operator()(const kernel::Event& drawn) const {
  const kernel::Candidate<float>& lens = drawn.lens;
  LensingEvent event{};
  event.mass = std::exp2(scales_.log2_mass + lens.log_mass);
  event.population = lenses_.name;
  const Placement placed = place_(drawn);
  const double x = placed.x;
  event.source_distance = placed.source_distance;
  event.lens_distance = x * placed.source_distance;
  for (std::size_t i = 0; i < 3; ++i) {
    event.position[i] = event.lens_distance * frame_.n[i];
    event.velocity[i] = placed.velocity_l * frame_.l[i] + placed.velocity_b * frame_.b[i] +
                        placed.velocity_n * frame_.n[i];
  }
  event.position[0] -= model_.galaxy.solar_radius;
  const Vector& at = event.position;
  event.angular_momentum = at[0] * event.velocity[1] - at[1] * event.velocity[0];
  event.energy = potential_ ? (*potential_)(std::sqrt(at[0] * at[0] + at[1] * at[1]), at[2]) -
                                  dot(event.velocity, event.velocity) / 2
                            : NAN;

  const SkyVector crossing = placed.crossing;
  event.v_perp = std::sqrt(crossing.l * crossing.l + crossing.b * crossing.b);
  const double radius = std::sqrt(units::kEinstein * event.mass * event.lens_distance * (1 - x));
  event.einstein_radius = radius * units::kKmPerKpc / units::kKmPerAu;
  event.einstein_angle = radius / event.lens_distance * units::kMasPerRadian;
  event.t_hat = 2 * radius / event.v_perp * units::kCrossingDays;

  const double motion_per_speed =
      units::kMasPerRadian / (event.lens_distance * units::kCrossingYears);
  event.proper_motion = event.v_perp * motion_per_speed;
  event.proper_motion_l = crossing.l * motion_per_speed;
  event.proper_motion_b = crossing.b * motion_per_speed;
  event.parallax =
      (1 - x) / event.einstein_radius;  // AU over R_E projected on the observer's plane
  const double per_speed = event.parallax / event.v_perp;
  event.parallax_north =
      per_speed * (crossing.l * compass_.north.l + crossing.b * compass_.north.b);
  event.parallax_east = per_speed * (crossing.l * compass_.east.l + crossing.b * compass_.east.b);

  event.threshold = model_.threshold;
  if (thresholds_) {
    const SourceDisks& disks = *model_.disks;
    event.source_radius =
        std::clamp(lens.radius * scales_.radius, disks.smallest(), disks.largest());
    // The kernel found that the lens is seen, which rounding must not undo.
    event.rho = std::min(x * event.source_radius * units::kSolarRadius / radius,
                         thresholds_->largest_radius() * (1 - 1e-8));
    event.threshold = thresholds_->at(event.rho);
  }
  add_light_curve(drawn.index, event);
  return event;
}

void EventBuilder::add_light_curve(std::uint64_t index, LensingEvent& event) const {
  const double luck = draw_peak(stream_, season_, index, event);
  event.peak_magnification =
      model_.disks ? 1 + excess_magnification(event.u_0, event.rho, model_.disks->limb_darkening)
                   : magnification(event.u_0);
  event.t_above =
      event.t_hat * std::sqrt((event.threshold - event.u_0) * (event.threshold + event.u_0));
  if (!line_.efficiency) return;
  const std::array times{event.t_hat, event.threshold * event.t_hat, event.t_above};
  const double time = times.at(static_cast<std::size_t>(line_.efficiency->time));
  event.detected = luck < line_.efficiency_factor * line_.efficiency->stated.at(std::log(time));
}

}  // namespace machosim

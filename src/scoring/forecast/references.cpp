#include "scoring/forecast/references.hpp"

#include <array>
#include <cmath>

#include "prodrome/core/duration.hpp"
#include "prodrome/dataset/subject.hpp"
#include "prodrome/scoring/chance.hpp"

namespace prodrome {
namespace {

constexpr Duration kMovingSpan = hours(90 * 24);

std::size_t hour_of(const Occasion& occasion) {
  const double hour = std::floor((occasion.time_s + kTimeTolerance) / hours(1).seconds);
  return static_cast<std::size_t>(hour - 24 * std::floor(hour / 24));
}

void count(Tally& tally, const Occasion& occasion, double times) {
  tally.count += occasion.happened ? times : 0;
  tally.total += times;
}

}  // namespace

std::vector<References> reference_forecasts(std::span<const Occasion> occasions, double horizon_s,
                                            double per_seizure) {
  Tally all;
  Tally recent;
  std::array<Tally, 24> by_hour;
  auto unknown = occasions.begin();
  auto oldest = occasions.begin();
  std::vector<References> references;
  references.reserve(occasions.size());
  for (const Occasion& now : occasions) {
    for (; &*unknown != &now && unknown->time_s + horizon_s <= now.time_s + kTimeTolerance;
         ++unknown) {
      for (Tally* tally : {&all, &recent, &by_hour[hour_of(*unknown)]}) count(*tally, *unknown, 1);
    }
    for (; oldest != unknown && oldest->time_s < now.time_s - kMovingSpan.seconds - kTimeTolerance;
         ++oldest)
      count(recent, *oldest, -1);

    References& own = references.emplace_back();
    if (all.count == 0) continue;
    own.base_rate = all.count / all.total;
    own.moving_average = recent.total > 0 ? recent.count / recent.total : own.base_rate;
    // Each hour starts with one seizure at the base rate, or else its first would mislead it.
    const Tally& hour = by_hour[hour_of(now)];
    own.time_of_day = (hour.count + per_seizure) / (hour.total + per_seizure / own.base_rate);
  }
  return references;
}

}  // namespace prodrome

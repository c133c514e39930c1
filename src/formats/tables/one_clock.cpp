#include "formats/tables/one_clock.hpp"

namespace prodrome {

double OneClock::read(const Table& table, std::size_t column) {
  const TimeCell time = table.moment(column);
  if (!first_) first_ = time;
  if (time.is_date != first_->is_date ||
      time.utc_offset_s.has_value() != first_->utc_offset_s.has_value()) {
    table.fail("the time is written in another way than the first",
               "Use seconds throughout or dates throughout, and give all dates an offset from UTC "
               "or none.");
  }
  return time.seconds - time.utc_offset_s.value_or(0) + first_->utc_offset_s.value_or(0);
}

}  // namespace prodrome

#include "prodrome/scoring/chance.hpp"

#include <boost/math/special_functions/beta.hpp>
#include <cmath>

namespace prodrome {

double chance_of_predicting(std::size_t predicted, std::size_t seizures, double alarms_per_hour,
                            double sop_hours, int settings_tried) {
  if (predicted == 0) return 1;
  const double per_seizure = -std::expm1(-alarms_per_hour * sop_hours);
  // The binomial tail is a regularised incomplete beta function.
  const double tail = boost::math::ibeta(
      static_cast<double>(predicted), static_cast<double>(seizures - predicted + 1), per_seizure);
  return -std::expm1(settings_tried * std::log1p(-tail));
}

}  // namespace prodrome

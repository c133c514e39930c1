#include "prodrome/core/random.hpp"

#include <xxhash.h>

#include <cmath>
#include <numbers>

namespace prodrome {

Random Random::fork(std::string_view name) const {
  return fork(XXH3_64bits(name.data(), name.size()));
}

// Box and Muller 1958.
double Random::normal() {
  const double radius = std::sqrt(-2 * std::log(1 - uniform()));
  return radius * std::cos(2 * std::numbers::pi * uniform());
}

}  // namespace prodrome

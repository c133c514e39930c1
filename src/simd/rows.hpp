#pragma once

// Vectorised arithmetic on the consecutive samples of one channel.

#include <span>

namespace prodrome::dsp {

struct Range {
  float lowest;
  float highest;
};

struct PowerSums {
  double values = 0;
  double squares = 0;
};

/// `row` must not be empty.
Range range_of(std::span<const float> row);
bool all_finite(std::span<const float> row);
/// How many samples in a row, from the second on, differ from the one before.
std::size_t count_changes(std::span<const float> row);
/// The sums of x - origin and of its square.
PowerSums power_sums(std::span<const float> row, double origin);
/// out = (x - origin) * scale, in double precision. `out` may be the row itself.
void shift_and_scale(std::span<const float> row, double origin, double scale, float* out);
/// out = a / sqrt(b) in double precision, or 0 where b is not above 0.
void divide_by_roots(std::span<const double> a, const double* b, float* out);
/// out = a + b
void add_rows(std::span<const float> a, const float* b, float* out);
/// out = a - b
void subtract(std::span<const float> a, const float* b, float* out);
float dot(std::span<const float> a, const float* b);

}  // namespace prodrome::dsp

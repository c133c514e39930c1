#pragma once

#include <span>
#include <vector>

namespace prodrome::dsp {

/// The eigenvalues of a symmetric positive semi-definite matrix, largest first and none negative.
std::vector<double> eigenvalues(std::span<const double> matrix, std::size_t size);

}  // namespace prodrome::dsp

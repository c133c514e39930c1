#pragma once

#include <vector>

#include "prodrome/core/matrix.hpp"
#include "prodrome/core/random.hpp"

namespace prodrome {

/// The symmetric neighbour probabilities of the rows, which sum to one (van der Maaten and Hinton
/// 2008, equation 1 and section 3.1). `perplexity` must be below the number of other rows.
Matrix neighbour_probabilities(MatrixView rows, double perplexity);

/// Two coordinates for each of at least two rows, by exact t-SNE. The time grows with the square of
/// their number, so give it hundreds.
Matrix embed_tsne(MatrixView rows, double perplexity, Random random);

}  // namespace prodrome

#pragma once

#include <optional>
#include <string>
#include <vector>

#include "prodrome/dataset/channels.hpp"

namespace prodrome {

/// How the columns of a live input give a model's channels.
struct InputColumns {
  std::vector<Derivation> derivations;
  /// The columns that the derivations read, ascending.
  std::vector<std::size_t> used;
  std::optional<std::size_t> time;
  /// What a user should know of, such as an interpolated channel.
  std::vector<std::string> notes;
};

/// Matches names as for a recording. Throws if a wanted channel cannot be had.
InputColumns match_columns(const std::vector<std::string>& names,
                           const std::vector<std::string>& wanted, MissingChannels missing);

}  // namespace prodrome

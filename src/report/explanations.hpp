// Parts of a result in words, as the terminal, the report, the audit and the tables all give them.
#pragma once

#include <string>

#include "report/results.hpp"

namespace prodrome {

/// Each flag's name with its meaning in brackets.
std::string flags_in_words(const Flags& flags);

/// What a test against chance allows for, such as "the time of day".
std::string allowed_for(const ChanceTest& test);
std::string allowed_for(const Confounder& confounder);

/// A sentence on the false-alarm rate that the rule reached on the test time, beside the rate that
/// it was fitted to. It is empty without such a target.
std::string rate_beside_target(const Results& results);

}  // namespace prodrome

// Numbers and lists inside sentences.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace prodrome {

/// A count, with a decimal only if it is a mean that is not whole.
std::string count_text(double count);
/// "1 seizure", "2.5 seizures".
std::string counted(double count, std::string_view noun);
std::string counted(std::size_t count, std::string_view noun);
/// Two significant digits, or more where rounding would carry it across 0.05.
std::string p_text(double p);
/// "90 s", "5 min".
std::string duration_text(double seconds);
/// A measured time in the unit that suits it: "45 s", "13 min", "2.5 h".
std::string rounded_time(double seconds);
/// "a, b and c"; of a long list, the first few and the number of the others.
std::string listed(const std::vector<std::string>& items, std::size_t most = 12);

}  // namespace prodrome

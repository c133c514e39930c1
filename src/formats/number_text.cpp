#include "formats/number_text.hpp"

#include <string>

#include "prodrome/core/names.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {

std::optional<double> parse_local_number(std::string_view text, char decimal_mark) {
  std::string plain(trim(text));
  const auto replace = [&](std::string_view from, std::string_view to) {
    for (std::size_t at = 0; (at = plain.find(from, at)) != std::string::npos; at += to.size()) {
      plain.replace(at, from.size(), to);
    }
  };
  constexpr std::size_t kLongest = 400;
  if (plain.size() > kLongest) return std::nullopt;
  // East Asian keyboards type full-width digits, whose first two bytes are these.
  if (plain.find("\xEF\xBC") != std::string::npos) plain = fold_name(plain);
  replace("\u2212", "-");
  const char* other_mark = decimal_mark == '.' ? "," : ".";
  for (const char* group_mark : {other_mark, "\u00A0", "\u202F", "\u2009", "\u2019", "'"}) {
    replace(group_mark, " ");
  }
  replace(",", ".");

  const std::size_t sign = plain.starts_with('-') || plain.starts_with('+') ? 1 : 0;
  const std::string_view whole =
      std::string_view(plain).substr(0, plain.find_first_of(".eE")).substr(sign);
  const auto groups = split(whole, ' ');
  if (groups.size() > 1) {
    if (groups[0].empty() || groups[0].size() > 3 || groups[0][0] == '0') return std::nullopt;
    for (std::size_t i = 1; i < groups.size(); ++i) {
      if (groups[i].size() != 3) return std::nullopt;
    }
    for (std::size_t i = 1; i < groups.size(); ++i) plain.erase(plain.find(' '), 1);
  }
  return parse_number(plain);
}

}  // namespace prodrome

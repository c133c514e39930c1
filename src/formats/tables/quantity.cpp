#include "formats/tables/quantity.hpp"

#include <algorithm>

#include "prodrome/core/text.hpp"

namespace prodrome {

std::optional<double> parse_quantity(const Table& table, std::size_t column) {
  if (const auto number = table.parse(column)) return number;
  std::string text = to_lower(table.text(column));
  if (text == "true" || text == "false") return text == "true" ? 1 : 0;
  if (!text.ends_with('%')) return std::nullopt;
  text.pop_back();
  std::ranges::replace(text, ',', '.');
  // With an exponent, 85% is the very double that 0.85 is.
  if (const auto share = parse_number(std::string(trim(text)) + "e-2")) return share;
  const auto percent = parse_number(trim(text));
  return percent ? std::optional(*percent / 100) : std::nullopt;
}

double read_quantity(const Table& table, std::size_t column) {
  const auto value = parse_quantity(table, column);
  return value ? *value : table.number(column);
}

}  // namespace prodrome

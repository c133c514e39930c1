// What a workbook's number formats make of the numbers in its cells (ECMA-376, part 1, 18.8.31).
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace prodrome {

/// Writes a number as a sheet that is saved as CSV has it, but never rounds it: digits, seconds,
/// hours and dates that the format hides are kept. Dates are written in ISO 8601.
class CellFormat {
 public:
  /// `code` is a format such as "h:mm AM/PM" or "000".
  explicit CellFormat(std::string_view code = {});
  /// One of the formats that a workbook gives by number alone.
  static CellFormat built_in(int id);

  [[nodiscard]] std::string show(double number, bool counts_from_1904) const;
  /// For a cell that stores its date or time as ISO 8601 text.
  [[nodiscard]] std::string show_iso(const std::string& text, bool counts_from_1904) const;

 private:
  enum class Kind : std::uint8_t { number, date, date_and_time, time, elapsed };

  void read_time_codes(const std::string& codes);
  [[nodiscard]] std::string show_number(double number) const;
  [[nodiscard]] std::string show_time(double days) const;

  Kind kind_ = Kind::number;
  bool has_am_or_pm_ = false;
  bool hides_seconds_ = false;
  /// A number's whole part: the text that is shown, with a placeholder in the place of each digit.
  std::string picture_;
  std::size_t decimals_ = 0;
  /// The text after the last digit, such as "%" or " min".
  std::string unit_;
  /// The power of ten by which a number is multiplied before it is shown.
  int exponent_ = 0;
};

}  // namespace prodrome

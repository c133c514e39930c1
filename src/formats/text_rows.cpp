#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <optional>

#include "prodrome/core/encoding.hpp"
#include "prodrome/core/error.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/formats/sample_rows.hpp"

namespace prodrome {
namespace {

constexpr std::size_t kLongestLine = std::size_t{1} << 20U;
constexpr std::size_t kMostLinesAbove = 100;
constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
constexpr std::string_view kMinusSign = "\u2212";

using Cells = std::vector<std::string_view>;

/// A comma comes late, because beside a semicolon it is a decimal mark.
char separator_of(std::string_view line) {
  for (const char separator : {'\t', ';', ',', '|'}) {
    if (trim(line).find(separator) != std::string_view::npos) return separator;
  }
  return ' ';
}

/// A spreadsheet's error value starts like a comment, but stands for a sample.
bool is_comment(std::string_view line) {
  constexpr std::array kErrors = {"#N/A",  "#DIV/0!", "#VALUE!", "#NUM!",
                                  "#REF!", "#NAME?",  "#NULL!"};
  return line.starts_with('#') &&
         std::ranges::none_of(kErrors, [&](const char* error) { return line.starts_with(error); });
}

/// Without the empty cells at its end, which spreadsheets add.
void split_cells(std::string_view line, char separator, Cells& cells) {
  cells.clear();
  bool quoted = false;
  for (std::size_t first = 0, i = 0; i <= line.size(); ++i) {
    if (i < line.size() && line[i] == '"') quoted = !quoted;
    if (i < line.size() && (quoted || line[i] != separator)) continue;
    if (i > first || separator != ' ') cells.push_back(line.substr(first, i - first));
    first = i + 1;
  }
  while (!cells.empty() && trim(cells.back()).empty()) cells.pop_back();
}

std::string_view unquoted(std::string_view cell) {
  cell = trim(cell);
  const bool is_quoted = cell.size() > 1 && cell.front() == '"' && cell.back() == '"';
  return is_quoted ? trim(cell.substr(1, cell.size() - 2)) : cell;
}

std::optional<double> plain_number(std::string_view text) {
  double value = 0;
  const auto [end, status] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (status != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

/// With either decimal mark, and however it is padded, quoted or signed.
std::optional<double> any_number(std::string_view cell) {
  std::string text(unquoted(cell));
  if (text.starts_with(kMinusSign)) text.replace(0, kMinusSign.size(), "-");
  if (text.starts_with('+') && !text.starts_with("+-")) text.erase(0, 1);
  std::ranges::replace(text, ',', '.');
  return plain_number(text);
}

class TextRows final : public SampleRows {
 public:
  explicit TextRows(std::vector<std::string> labels) : labels_(std::move(labels)) {}

  void append(std::string_view bytes) override {
    bytes_.erase(0, std::exchange(read_, 0));
    bytes_ += bytes;
  }
  void close() override { closed_ = true; }

  bool next() override {
    while (const auto line = next_line()) {
      if (line->find_first_not_of(" \t,;|\x1A") == std::string_view::npos) {
        const bool has_cells =
            separator_ != ' ' && line->find(separator_) != std::string_view::npos;
        if (columns_ > 0 && has_cells && empty_row_ == 0) empty_row_ = line_;
        continue;
      }
      if (columns_ == 0 ? !starts_samples(*line) : is_comment(*line)) continue;
      // Spreadsheets add such rows at the end. Elsewhere, to skip one could shift the clock.
      if (empty_row_ > 0) {
        throw Error(fmt::format("line {}", empty_row_), "its cells are empty",
                    "Write nan in each for a missing sample, or remove the line.");
      }
      split_cells(*line, separator_, cells_);
      if (cells_.size() == columns_) return true;
      // A column of notes at the end is mostly empty. `value` objects if it is needed.
      const auto separators = static_cast<std::size_t>(std::ranges::count(*line, separator_));
      if (separator_ != ' ' && cells_.size() < columns_ && separators + 1 >= columns_) {
        cells_.resize(columns_);
        return true;
      }
      throw Error(place(),
                  fmt::format("it has {} value{}, and the {} has {}", cells_.size(),
                              cells_.size() == 1 ? "" : "s",
                              header_.empty() ? "first sample" : "header", columns_),
                  "Write each sample on one line, with a value for every column and a point as "
                  "the decimal mark.");
    }
    return false;
  }

  [[nodiscard]] std::size_t columns() const override { return columns_; }
  [[nodiscard]] std::vector<std::string> header() const override { return header_; }
  [[nodiscard]] std::string place() const override { return fmt::format("line {}", line_); }

  double value(std::size_t column) override {
    const std::string_view cell = cells_[column];
    auto number = plain_number(cell);
    if (number && separator_ != ';') return *number;
    if (!number) number = any_number(cell);
    const auto fail = [&](const char* cause, const char* remedy) {
      return Error(fmt::format("{}, column {}", place(), column + 1),
                   fmt::format("{} {}", quote(trim(cell)), cause), remedy);
    };
    if (!number) throw fail("is not a number", "Write a number, or nan for a missing sample.");
    // Either mark could also group thousands, so a comma counts only where it is customary.
    const std::size_t mark = cell.find_first_of(".,");
    if (mark == std::string_view::npos) return *number;
    if (cell[mark] == ',' && separator_ != ';') {
      throw fail("has a comma", "Use a decimal point, or put semicolons between the values.");
    }
    if (decimal_mark_ != 0 && cell[mark] != decimal_mark_) {
      throw fail("has another decimal mark than the values before it",
                 "Use one mark throughout, and none between thousands.");
    }
    decimal_mark_ = cell[mark];
    return *number;
  }

 private:
  /// A line is complete at its CR, so that it does not wait for an LF that may never come.
  std::optional<std::string_view> next_line() {
    if (after_return_ && read_ < bytes_.size()) {
      read_ += bytes_[read_] == '\n' ? 1 : 0;
      after_return_ = false;
    }
    const std::string_view rest = std::string_view(bytes_).substr(read_);
    const auto length = static_cast<std::size_t>(
        std::ranges::find_if(rest, [](char c) { return c == '\n' || c == '\r' || c == '\0'; }) -
        rest.begin());
    const bool is_whole = length < rest.size();
    if (length > kLongestLine || (is_whole && rest[length] == '\0')) {
      ++line_;
      throw Error(place(),
                  length > kLongestLine ? "it is longer than 1 MiB" : "it is not UTF-8 text",
                  "Send one line of UTF-8 for each sample (`iconv -f UTF-16` converts), or use "
                  "--format float32.");
    }
    if (!is_whole && (!closed_ || rest.empty())) return std::nullopt;
    after_return_ = is_whole && rest[length] == '\r';
    read_ += length + (is_whole ? 1 : 0);
    ++line_;
    std::string_view line = rest.substr(0, length);
    while (line.starts_with(kByteOrderMark)) line.remove_prefix(kByteOrderMark.size());
    return line;
  }

  /// Whether the samples begin with this line. If so, the layout is settled.
  bool starts_samples(std::string_view line) {
    separator_ = separator_of(line);
    split_cells(line, separator_, cells_);
    const auto numbers = static_cast<std::size_t>(std::ranges::count_if(
        cells_, [](std::string_view cell) { return any_number(cell).has_value(); }));
    const bool is_names = !named_ && (2 * numbers < cells_.size() || has_labels(cells_));
    if (is_comment(line) || numbers == 0 || is_names) {
      if (++lines_above_ > kMostLinesAbove) {
        throw Error(place(), "there is still no line of numbers",
                    "Send one line of numbers for each sample, or use --format float32.");
      }
      // What follows a line with all the labels, such as a row of units, is not the header.
      const bool is_header = !is_comment(line) && has_labels(cells_);
      if (!named_ || is_header) above_.push_back(to_utf8(line));
      named_ = named_ || is_header;
      return false;
    }
    columns_ = cells_.size();
    find_header();
    return true;
  }

  [[nodiscard]] bool has_labels(const Cells& cells) const {
    return !labels_.empty() && std::ranges::all_of(labels_, [&](const std::string& label) {
      return std::ranges::any_of(cells, [&](auto cell) { return unquoted(cell) == label; });
    });
  }

  /// The last line above the samples. A comment counts if it has a cell for each column, because
  /// NumPy's savetxt writes its header as one.
  void find_header() {
    for (; !above_.empty(); above_.pop_back()) {
      std::string_view line = above_.back();
      const bool is_optional = is_comment(line);
      if (is_optional) line.remove_prefix(1);
      split_cells(line, separator_, cells_);
      if (separator_ == ' ' || cells_.size() < columns_)
        split_cells(line, separator_of(line), cells_);
      if (is_optional && cells_.size() != columns_ && !has_labels(cells_)) continue;
      for (const std::string_view cell : cells_) header_.emplace_back(unquoted(cell));
      if (header_.empty()) continue;
      columns_ = header_.size();
      break;
    }
    above_.clear();
  }

  std::vector<std::string> labels_;
  std::string bytes_;
  std::size_t read_ = 0;
  std::size_t line_ = 0;
  bool after_return_ = false;
  bool closed_ = false;
  std::vector<std::string> above_;
  std::size_t lines_above_ = 0;
  bool named_ = false;
  std::vector<std::string> header_;
  std::size_t columns_ = 0;
  char separator_ = ' ';
  char decimal_mark_ = 0;
  std::size_t empty_row_ = 0;
  Cells cells_;
};

}  // namespace

std::unique_ptr<SampleRows> text_rows(std::vector<std::string> labels) {
  return std::make_unique<TextRows>(std::move(labels));
}

}  // namespace prodrome

#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace prodrome {

/// Decodes rows of samples, one value for each column, from bytes that arrive in pieces. It holds
/// only what has not been read, and where the pieces are cut makes no difference.
class SampleRows {
 public:
  virtual ~SampleRows() = default;

  /// Ends the present row's validity.
  virtual void append(std::string_view bytes) = 0;
  /// No more bytes will come.
  virtual void close() = 0;
  /// Moves on to the next row, unless it has not arrived in full. Throws for a damaged one.
  virtual bool next() = 0;

  /// From the first row on: how many columns there are, and their names if the input has any.
  [[nodiscard]] virtual std::size_t columns() const = 0;
  [[nodiscard]] virtual std::vector<std::string> header() const = 0;
  /// Of the present row. It may be NaN or infinite. Throws if it is no number.
  [[nodiscard]] virtual double value(std::size_t column) = 0;
  /// Where the present row is, for a message.
  [[nodiscard]] virtual std::string place() const = 0;
};

/// Lines of numbers between tabs, semicolons, commas or spaces, below an optional header. A first
/// line that holds all of `labels` is a header even if they look like numbers.
std::unique_ptr<SampleRows> text_rows(std::vector<std::string> labels);
/// Little-endian IEEE 754 single precision, with no header.
std::unique_ptr<SampleRows> float32_rows(std::size_t columns);

}  // namespace prodrome

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>

#include "prodrome/core/error.hpp"
#include "prodrome/formats/sample_rows.hpp"

namespace prodrome {
namespace {

static_assert(std::endian::native == std::endian::little);

// Any four bytes are a float, so another format shows only in what the values look like.

/// A kilovolt. Doubles, integers or the other byte order soon give more.
constexpr float kLargestMicrovolts = 1e9F;
constexpr std::size_t kSniffedBytes = 256;

bool looks_like_text(std::string_view bytes) {
  return bytes.find_first_of(",; \t\n") != std::string_view::npos &&
         std::ranges::all_of(bytes,
                             [](char c) {
                               return (c >= ' ' && c <= '~') || c == '\t' || c == '\n' || c == '\r';
                             }) &&
         bytes.substr(sizeof(float)) != bytes.substr(0, bytes.size() - sizeof(float));  // flat
}

class Float32Rows final : public SampleRows {
 public:
  explicit Float32Rows(std::size_t columns) : row_(columns) {}

  void append(std::string_view bytes) override {
    start_ += bytes.substr(0, kSniffedBytes - start_.size());
    bytes_.erase(0, std::exchange(read_, 0));
    bytes_ += bytes;
  }
  void close() override { closed_ = true; }

  bool next() override {
    const std::size_t size = row_.size() * sizeof(float);
    const std::size_t left = bytes_.size() - read_;
    if (left < size) {
      if (!closed_ || left == 0) return false;
      ++rows_;
      throw Error(place(), fmt::format("the input ends after {} of its {} bytes", left, size),
                  fmt::format("Send {} float32 values for each sample, or name the channels that "
                              "you send with --channels.",
                              row_.size()));
    }
    if (rows_ == (kSniffedBytes - 1) / size && looks_like_text(start_)) {
      throw Error("it is text, not float32", "Use --format text.");
    }
    std::memcpy(row_.data(), &bytes_[read_], size);
    read_ += size;
    ++rows_;
    return true;
  }

  [[nodiscard]] std::size_t columns() const override { return row_.size(); }
  [[nodiscard]] std::vector<std::string> header() const override { return {}; }

  double value(std::size_t column) override {
    const float sample = row_[column];
    if (std::abs(sample) > kLargestMicrovolts && std::isfinite(sample)) {
      throw Error(fmt::format("{}, column {}", place(), column + 1),
                  fmt::format("{} is no voltage in microvolts", sample),
                  "Send little-endian float32, as NumPy's astype(\"<f4\") gives.");
    }
    return sample;
  }

  [[nodiscard]] std::string place() const override { return fmt::format("sample {}", rows_); }

 private:
  std::vector<float> row_;
  std::string start_;
  std::string bytes_;
  std::size_t read_ = 0;
  std::size_t rows_ = 0;
  bool closed_ = false;
};

}  // namespace

std::unique_ptr<SampleRows> float32_rows(std::size_t columns) {
  return std::make_unique<Float32Rows>(columns);
}

}  // namespace prodrome

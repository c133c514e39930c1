// The format is described in numpy.lib.format.

#include "prodrome/formats/npy.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <map>

#include "prodrome/core/error.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

static_assert(std::endian::native == std::endian::little);

constexpr std::string_view kMagic = "\x93NUMPY";
constexpr const char* kRemedy = "Write it with numpy.save, as a 2-D array of float32 or float64.";

template <class T>
float load(const char* bytes) {
  T value;
  std::memcpy(&value, bytes, sizeof value);
  return static_cast<float>(value);
}

/// IEEE 754's binary16, for which C++20 has no type.
float load_half(const char* bytes) {
  std::uint16_t bits = 0;
  std::memcpy(&bits, bytes, sizeof bits);
  const int exponent = bits / 1024 % 32;
  const auto fraction = static_cast<float>(bits % 1024);
  const float size = exponent == 31  ? (fraction == 0 ? INFINITY : NAN)
                     : exponent == 0 ? std::ldexp(fraction, -24)
                                     : std::ldexp(1024 + fraction, exponent - 25);
  return bits >= 0x8000 ? -size : size;
}

/// What follows `key` in the header's Python dictionary.
std::string_view after_key(std::string_view header, std::string_view key) {
  const std::size_t colon = header.find(':', header.find(key));
  if (colon == std::string_view::npos) {
    throw Error(fmt::format("the header has no {}", quote(key)), kRemedy);
  }
  return trim(header.substr(colon + 1));
}

std::vector<std::size_t> parse_shape(std::string_view text) {
  const std::size_t close = text.find(')');
  if (!text.starts_with('(') || close == std::string_view::npos) {
    throw Error("the header's shape is damaged", kRemedy);
  }
  std::vector<std::size_t> shape;
  for (const std::string_view part : split(text.substr(1, close - 1), ',')) {
    if (trim(part).empty()) continue;
    const auto size = parse_integer(part.substr(0, part.find('L')));  // Python 2 wrote "3L"
    if (!size || *size < 0) throw Error("the header's shape is damaged", kRemedy);
    shape.push_back(*size);
  }
  return shape;
}

/// Always 128 bytes, so that it can be written again once the rows are counted.
std::string header_of(std::size_t rows, std::size_t columns, NpyType type) {
  const std::string dictionary =
      fmt::format("{{'descr': '<{}', 'fortran_order': False, 'shape': ({}, {}), }}",
                  std::array{"f4", "f8", "i8"}.at(static_cast<std::size_t>(type)), rows, columns);
  return std::string(kMagic) + std::string{1, 0, 118, 0} + fmt::format("{:117}\n", dictionary);
}

}  // namespace

NpyReader::NpyReader(const std::filesystem::path& path) : file_(path) {
  at_place(path.string(), [&] { parse_header(); });
}

void NpyReader::parse_header() {
  const std::string start = file_.read(0, std::min<std::uint64_t>(file_.size(), 12));
  if (start.size() < 12 || !start.starts_with(kMagic) || start[6] < 1 || start[6] > 3) {
    throw Error("it is not a .npy file", kRemedy);
  }
  const std::size_t length_bytes = start[6] == 1 ? 2 : 4;
  std::uint32_t length = 0;
  std::memcpy(&length, start.data() + 8, length_bytes);
  data_offset_ = 8 + length_bytes + length;
  if (data_offset_ > file_.size()) throw Error("the header is cut off", "Copy the file again.");
  const std::string header = file_.read(8 + length_bytes, length);

  static const std::map<std::string_view, float (*)(const char*)> kTypes = {
      {"f4", load<float>},         {"f8", load<double>},        {"i1", load<std::int8_t>},
      {"i2", load<std::int16_t>},  {"i4", load<std::int32_t>},  {"i8", load<std::int64_t>},
      {"u1", load<std::uint8_t>},  {"u2", load<std::uint16_t>}, {"u4", load<std::uint32_t>},
      {"u8", load<std::uint64_t>}, {"f2", load_half},           {"b1", load<std::uint8_t>}};
  const std::string_view type = after_key(header, "descr").substr(0, 5);
  const auto found =
      type.size() == 5 && type[0] == type[4] ? kTypes.find(type.substr(2, 2)) : kTypes.end();
  if (found == kTypes.end()) {
    throw Error(fmt::format("its values are of type {}, not plain numbers", quote(type)), kRemedy);
  }
  convert_ = found->second;
  item_bytes_ = type[3] - '0';
  big_endian_ = type[1] == '>';
  plain_float_ = found->first == "f4" && !big_endian_;
  fortran_order_ = after_key(header, "fortran_order").starts_with("True");

  const auto shape = parse_shape(after_key(header, "shape"));
  if (shape.empty() || shape.size() > 2) {
    throw Error(fmt::format("the array has {} dimensions", shape.size()), kRemedy);
  }
  rows_ = shape[0];
  columns_ = shape.size() == 2 ? shape[1] : 1;
  constexpr std::size_t kMostColumns = 10'000'000;
  if (columns_ == 0 || columns_ > kMostColumns) {
    throw Error(fmt::format("the array has {} columns", columns_), "Give it 1 to 10 million.");
  }
  const std::size_t bytes = file_.size() - data_offset_;
  if (bytes / item_bytes_ / columns_ != rows_ || rows_ * columns_ * item_bytes_ != bytes) {
    throw Error(fmt::format("the header promises {} by {} values, and {} bytes follow it", rows_,
                            columns_, bytes),
                "The file is cut off or damaged: copy or write it again.");
  }
}

void NpyReader::read_run(std::size_t first, std::size_t count, float* target,
                         std::size_t stride) const {
  if (plain_float_ && stride == 1) {
    file_.read(data_offset_ + first * item_bytes_, target, count * item_bytes_);
    return;
  }
  constexpr std::size_t kChunk = 1U << 16U;
  for (std::size_t done = 0; done < count; done += kChunk) {
    const std::size_t items = std::min(kChunk, count - done);
    std::string bytes =
        file_.read(data_offset_ + (first + done) * item_bytes_, items * item_bytes_);
    for (std::size_t i = 0; i < items; ++i) {
      char* item = bytes.data() + i * item_bytes_;
      if (big_endian_) std::reverse(item, item + item_bytes_);
      target[(done + i) * stride] = convert_(item);
    }
  }
}

void NpyReader::read(std::size_t first, std::span<float> target) const {
  if (target.empty()) return;
  if (!fortran_order_) return read_run(first * columns_, target.size(), target.data(), 1);
  for (std::size_t c = 0; c < columns_; ++c) {
    read_run(c * rows_ + first, target.size() / columns_, target.data() + c, columns_);
  }
}

Matrix NpyReader::read_all() const {
  Matrix matrix(rows_, columns_);
  read(0, matrix.values());
  return matrix;
}

NpyWriter::NpyWriter(const std::filesystem::path& path, std::size_t columns, NpyType type)
    : file_(path), columns_(columns), type_(type) {
  file_.write(header_of(0, columns, type));
}

void NpyWriter::append(MatrixView rows) {
  if (rows.stride == columns_) {
    file_.write(bytes_of(std::span(rows.data, rows.rows * columns_)));
  } else {
    for (std::size_t r = 0; r < rows.rows; ++r) file_.write(bytes_of(rows.row(r)));
  }
  rows_ += rows.rows;
}

void NpyWriter::commit() {
  file_.write_at(0, header_of(rows_, columns_, type_));
  file_.commit();
}

}  // namespace prodrome

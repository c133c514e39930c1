#pragma once

#include <filesystem>
#include <vector>

#include "prodrome/core/files.hpp"
#include "prodrome/core/matrix.hpp"

namespace prodrome {

/// A NumPy array of one or two dimensions: floats or integers, in either byte order, in C or
/// Fortran order. A vector is read as one column.
class NpyReader {
 public:
  /// Throws if the header is not understood or does not agree with the file's size.
  explicit NpyReader(const std::filesystem::path& path);

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t columns() const { return columns_; }
  /// Fills `target` with as many whole rows as it holds, from row `first` on.
  void read(std::size_t first, std::span<float> target) const;
  [[nodiscard]] Matrix read_all() const;

 private:
  void parse_header();
  void read_run(std::size_t first, std::size_t count, float* target, std::size_t stride) const;

  InputFile file_;
  std::size_t rows_ = 0;
  std::size_t columns_ = 1;
  std::size_t data_offset_ = 0;
  std::size_t item_bytes_ = 4;
  float (*convert_)(const char*) = nullptr;
  bool big_endian_ = false;
  bool fortran_order_ = false;
  bool plain_float_ = false;
};

enum class NpyType : std::uint8_t { float32, float64, int64 };

/// Writes a matrix a few rows at a time. The file appears at `commit`.
class NpyWriter {
 public:
  NpyWriter(const std::filesystem::path& path, std::size_t columns,
            NpyType type = NpyType::float32);
  /// For float32.
  void append(MatrixView rows);
  /// Whole rows, one after another. T is the file's type.
  template <class T>
  void append(const std::vector<T>& values) {
    file_.write(bytes_of(std::span(values)));
    rows_ += values.size() / columns_;
  }
  void commit();

 private:
  OutputFile file_;
  std::size_t rows_ = 0;
  std::size_t columns_;
  NpyType type_;
};

}  // namespace prodrome

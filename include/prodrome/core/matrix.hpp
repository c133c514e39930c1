#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace prodrome {

/// Memory that starts on a cache line, since a vector that straddles two takes twice as long. A
/// large block asks the system for huge pages, which spare it most page faults.
[[nodiscard]] void* allocate_for_kernels(std::size_t bytes);
void free_for_kernels(void* memory) noexcept;

/// Gives a standard container such memory.
template <class T>
struct KernelAllocator {
  using value_type = T;  // NOLINT(readability-identifier-naming): the standard's name

  T* allocate(std::size_t count) {
    return static_cast<T*>(allocate_for_kernels(count * sizeof(T)));
  }
  void deallocate(T* values, std::size_t /*count*/) { free_for_kernels(values); }
  bool operator==(const KernelAllocator&) const = default;
};

/// Rows of floats that someone else owns, `stride` floats apart.
struct MatrixView {
  const float* data = nullptr;
  std::size_t rows = 0;
  std::size_t columns = 0;
  std::size_t stride = 0;

  [[nodiscard]] std::span<const float> row(std::size_t index) const {
    return {data + index * stride, columns};
  }
  [[nodiscard]] float operator()(std::size_t r, std::size_t c) const {
    return data[r * stride + c];
  }
  [[nodiscard]] MatrixView slice_rows(std::size_t first, std::size_t count) const {
    return {data + first * stride, count, columns, stride};
  }
  [[nodiscard]] MatrixView slice_columns(std::size_t first, std::size_t count) const {
    return {data + first, rows, count, stride};
  }
};

/// The same, to be written to.
struct MatrixSpan {
  float* data = nullptr;
  std::size_t rows = 0;
  std::size_t columns = 0;
  std::size_t stride = 0;

  [[nodiscard]] float* row(std::size_t index) const { return data + index * stride; }
  [[nodiscard]] MatrixView view() const { return {data, rows, columns, stride}; }
  /// `source` has this shape.
  void assign(MatrixView source) const;
};

/// A row-major matrix of floats: channels by samples for a signal, windows by columns for features.
class Matrix {
 public:
  Matrix() = default;
  /// Filled with zeros.
  Matrix(std::size_t rows, std::size_t columns) { reshape(rows, columns); }

  /// Reuses the storage. With the same number of columns the leading rows keep their values;
  /// otherwise the values mean nothing.
  void reshape(std::size_t rows, std::size_t columns) {
    rows_ = rows;
    columns_ = columns;
    values_.resize(rows * columns);
  }

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t columns() const { return columns_; }
  [[nodiscard]] std::span<float> values() { return values_; }
  [[nodiscard]] std::span<const float> values() const { return values_; }
  [[nodiscard]] std::span<float> row(std::size_t index) {
    return {values_.data() + index * columns_, columns_};
  }
  [[nodiscard]] std::span<const float> row(std::size_t index) const { return view().row(index); }
  [[nodiscard]] float& operator()(std::size_t r, std::size_t c) {
    return values_[r * columns_ + c];
  }
  [[nodiscard]] float operator()(std::size_t r, std::size_t c) const { return view()(r, c); }
  [[nodiscard]] MatrixView view() const { return {values_.data(), rows_, columns_, columns_}; }
  [[nodiscard]] MatrixSpan span() { return {values_.data(), rows_, columns_, columns_}; }

 private:
  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  std::vector<float, KernelAllocator<float>> values_;
};

/// A copy of the given rows, in the given order.
Matrix gather_rows(MatrixView source, std::span<const std::size_t> rows);
/// Writes the transpose of `source` into `target`, which it reshapes.
void transpose(MatrixView source, Matrix& target);

}  // namespace prodrome

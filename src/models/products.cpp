#include "models/products.hpp"

#include <oneapi/dnnl/dnnl.h>

#include <bit>
#include <cstdint>
#include <mutex>
#include <string>

#include "models/kernels.hpp"
#include "models/one_thread.hpp"
#include "prodrome/core/error.hpp"

namespace prodrome::models {
namespace {

/// oneDNN chooses its own kernels, so a limit on ours has to be passed on, before its first
/// product.
void share_instruction_set() {
  const std::size_t floats = floats_per_vector();
  if (floats < 16) dnnl_set_max_cpu_isa(floats == 8 ? dnnl_cpu_isa_avx2 : dnnl_cpu_isa_sse41);
}

/// With AVX2, oneDNN reads an aligned right factor where it lies. Rows that are a multiple of 2 KB
/// apart then compete for the same sets of the cache, so a copy with longer rows pays if it is used
/// often.
Factor spaced_out(const Factor& b, std::size_t uses) {
  const MatrixView source = b.matrix;
  const bool competes = floats_per_vector() == 8 && !b.is_transposed && source.stride % 512 == 0 &&
                        std::bit_cast<std::uintptr_t>(source.data) % 32 == 0;
  if (!competes || uses < 32) return b;
  const std::size_t stride = source.stride + 16;
  // It never shrinks, because growing again would fill it with zeros for every product.
  thread_local Matrix room;
  if (room.columns() < source.rows * stride) room.reshape(1, source.rows * stride);
  const MatrixSpan spaced{room.values().data(), source.rows, source.columns, stride};
  spaced.assign(source);
  return spaced.view();
}

void gemm(const Factor& a, const Factor& right, float keep, std::span<float> out) {
  const auto dim = [](std::size_t size) { return static_cast<dnnl_dim_t>(size); };
  const dnnl_dim_t rows = dim(a.is_transposed ? a.matrix.columns : a.matrix.rows);
  const dnnl_dim_t inner = dim(a.is_transposed ? a.matrix.rows : a.matrix.columns);
  const Factor b = spaced_out(right, static_cast<std::size_t>(rows));
  const dnnl_dim_t columns = dim(b.is_transposed ? b.matrix.rows : b.matrix.columns);
  static std::once_flag shared;
  std::call_once(shared, share_instruction_set);
  const OneThread one_thread;
  const dnnl_status_t status =
      dnnl_sgemm(a.is_transposed ? 'T' : 'N', b.is_transposed ? 'T' : 'N', rows, columns, inner, 1,
                 a.matrix.data, dim(a.matrix.stride), b.matrix.data, dim(b.matrix.stride), keep,
                 out.data(), columns);
  if (status != dnnl_success) {
    throw Error("a matrix product failed with oneDNN status " + std::to_string(status),
                "Check that there is enough memory.");
  }
}

}  // namespace

void multiply(Factor a, Factor b, std::span<float> product) { gemm(a, b, 0, product); }
void multiply_add(Factor a, Factor b, std::span<float> sum) { gemm(a, b, 1, sum); }

Points::Points(Matrix rows) : rows_(std::move(rows)), squared_norms_(rows_.rows()) {
  for (std::size_t i = 0; i < rows_.rows(); ++i) squared_norms_[i] = sum_of_squares(rows_.row(i));
}

Matrix Points::squared_distances(MatrixView queries) const {
  Matrix distances;
  squared_distances(queries, 0, rows_.rows(), distances);
  return distances;
}

void Points::squared_distances(MatrixView queries, std::size_t first, std::size_t count,
                               Matrix& distances) const {
  distances.reshape(queries.rows, count);
  multiply(queries, transposed(rows_.view().slice_rows(first, count)), distances.values());
  for (std::size_t i = 0; i < queries.rows; ++i) {
    products_to_distances(sum_of_squares(queries.row(i)),
                          std::span(squared_norms_).subspan(first, count), distances.row(i));
  }
}

}  // namespace prodrome::models

#include "prodrome/core/matrix.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <new>

namespace prodrome {
namespace {

constexpr std::align_val_t kCacheLine{64};

/// Only advice: where the system refuses it, small pages serve. The block is not aligned to a huge
/// page, because glibc does not reuse the gaps that this would leave.
void ask_for_huge_pages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  const std::size_t into_page = reinterpret_cast<std::uintptr_t>(memory) % getpagesize();
  madvise(static_cast<char*>(memory) - into_page, into_page + bytes, MADV_HUGEPAGE);
#endif
}

}  // namespace

void* allocate_for_kernels(std::size_t bytes) {
  constexpr std::size_t kLarge = std::size_t{1} << 20U;
  void* memory = ::operator new(bytes, kCacheLine);
  if (bytes >= kLarge) ask_for_huge_pages(memory, bytes);
  return memory;
}

void free_for_kernels(void* memory) noexcept { ::operator delete(memory, kCacheLine); }

void MatrixSpan::assign(MatrixView source) const {
  for (std::size_t r = 0; r < rows; ++r) std::copy_n(source.row(r).data(), columns, row(r));
}

Matrix gather_rows(MatrixView source, std::span<const std::size_t> rows) {
  Matrix result(rows.size(), source.columns);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    std::copy_n(source.row(rows[i]).data(), source.columns, result.row(i).data());
  }
  return result;
}

void transpose(MatrixView source, Matrix& target) {
  constexpr std::size_t kTile = 32;  // keeps both sides in the first-level cache
  target.reshape(source.columns, source.rows);
  for (std::size_t top = 0; top < source.rows; top += kTile) {
    const std::size_t bottom = std::min(top + kTile, source.rows);
    for (std::size_t c = 0; c < source.columns; ++c) {
      for (std::size_t r = top; r < bottom; ++r) target(c, r) = source(r, c);
    }
  }
}

}  // namespace prodrome

#include "pipeline/store/fold_file.hpp"

#include <algorithm>
#include <limits>
#include <vector>

#include "prodrome/formats/npy.hpp"

namespace prodrome {

void write_folds(const std::filesystem::path& path, std::span<const std::size_t> stored_rows,
                 MatrixView roles) {
  constexpr std::size_t kLargestExact = std::size_t{1} << std::numeric_limits<float>::digits;
  constexpr std::size_t kBlockValues = 65536;
  const bool fits =
      std::ranges::all_of(stored_rows, [](std::size_t row) { return row <= kLargestExact; });
  NpyWriter file(path, 1 + roles.columns, fits ? NpyType::float32 : NpyType::float64);
  std::vector<double> block;
  for (std::size_t r = 0; r < roles.rows; ++r) {
    block.push_back(static_cast<double>(stored_rows[r]));
    block.insert(block.end(), roles.row(r).begin(), roles.row(r).end());
    if (block.size() < kBlockValues && r + 1 < roles.rows) continue;
    file.append_doubles(block);
    block.clear();
  }
  file.commit();
}

}  // namespace prodrome

// Sums over one window for every pair of channels, with consecutive samples in the lanes. Highway
// includes this once for each instruction set.
#if defined(PRODROME_PAIR_SUMS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef PRODROME_PAIR_SUMS_INL
#undef PRODROME_PAIR_SUMS_INL
#else
#define PRODROME_PAIR_SUMS_INL
#endif

#include "features/connectivity/pairs.hpp"
#include "simd/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {

/// Calls add(u, v, t, sums) for the rows u and v of each pair and each of their first `vectors`
/// steps t, and adds the lanes of the kSums sums to that pair's totals. The pairs go in blocks of
/// kHigh by kWide channels, which share their loads. A block's sums must fit into the registers.
template <std::size_t kHigh, std::size_t kWide, std::size_t kSums, class Add>
class PairSums {
 public:
  PairSums(const PairedRows& rows, Add add, double* totals)
      : rows_(rows), add_(add), totals_(totals) {}

  HWY_INLINE void run(std::size_t vectors) const {
    // A block's rows stay in the first-level cache for this many steps. Their terms are added in
    // single precision, and those sums in double.
    constexpr std::size_t kTile = kLanes == 16 ? 48 : 96;
    for (std::size_t first = 0; first < vectors; first += kTile) {
      const std::size_t end = HWY_MIN(first + kTile, vectors);
      for (std::size_t a = 0; a + 1 < rows_.channels(); a += kHigh) {
        add_block<true>(a, a, first, end);
        for (std::size_t b = a + kHigh; b < rows_.channels(); b += kWide)
          add_block<false>(a, b, first, end);
      }
    }
  }

 private:
  template <bool kOnDiagonal>
  HWY_INLINE void add_block(std::size_t a, std::size_t b, std::size_t first,
                            std::size_t end) const {
    constexpr std::size_t kColumns = kOnDiagonal ? kHigh : kWide;
    const auto for_each_pair = [](auto use) PRODROME_INLINED {
      PRODROME_UNROLL
      for (std::size_t i = 0; i < kHigh * kColumns; ++i) {
        if (!kOnDiagonal || i / kColumns < i % kColumns) use(i / kColumns, i % kColumns);
      }
    };
    const auto row = [&](std::size_t c) { return rows_[HWY_MIN(c, rows_.channels() - 1)]; };
    const float* u[kHigh];
    const float* v[kColumns];
    Floats sums[kHigh][kColumns][kSums];
    for_each_pair([&](std::size_t i, std::size_t j) PRODROME_INLINED {
      u[i] = row(a + i);
      v[j] = row(b + j);
      PRODROME_UNROLL
      for (Floats& sum : sums[i][j]) sum = zeros();
    });
    for (std::size_t t = first; t < end; ++t) {
      for_each_pair([&](std::size_t i, std::size_t j)
                        PRODROME_INLINED { add_(u[i], v[j], t, sums[i][j]); });
    }
    for_each_pair([&](std::size_t i, std::size_t j) PRODROME_INLINED {
      if (b + j >= rows_.channels()) return;
      double* totals = totals_ + kSums * pair_index(a + i, b + j, rows_.channels());
      PRODROME_UNROLL
      for (std::size_t s = 0; s < kSums; ++s)
        totals[s] += GetLane(SumOfLanes(kFloats, sums[i][j][s]));
    });
  }

  const PairedRows& rows_;
  Add add_;
  double* totals_;
};

template <std::size_t kHigh, std::size_t kWide, std::size_t kSums, class Add>
HWY_INLINE void sum_over_pairs(const PairedRows& rows, std::size_t samples, Add add,
                               double* totals) {
  PairSums<kHigh, kWide, kSums, Add>(rows, add, totals).run((samples + kLanes - 1) / kLanes);
}

}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

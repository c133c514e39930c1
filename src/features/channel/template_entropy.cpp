// Approximate and sample entropy, from exact counts of matching templates.
//
// The samples within the tolerance of x[i] are a run of ranks. So with prefix[k] the bit set of
// the positions of the k smallest samples, row i of the match matrix is the exclusive or of two
// prefixes, and the templates of length m that match template i are
//   row[i] & row[i + 1] >> 1 & ... & row[i + m - 1] >> (m - 1).
// That tests 64 pairs per word, where comparing samples tests one per float.

#include <hwy/aligned_allocator.h>
#include <hwy/contrib/sort/vqsort.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

#include "features/catalog.hpp"
#include "features/channel/channel_feature.hpp"
#include "features/shared/moments.hpp"

#ifndef PRODROME_RANKED_WINDOW
#define PRODROME_RANKED_WINDOW
namespace prodrome::dsp {

struct RankedWindow {
  /// For each position: its rank, and the run of ranks [first, end) that it matches.
  std::vector<std::uint32_t> rank, first, end;
};

}  // namespace prodrome::dsp
#endif

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "features/channel/template_entropy.cpp"
#include <hwy/foreach_target.h>

#include "signal/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

using WordTag = hn::CappedTag<std::uint64_t, kMaxLanes / 2>;
using Words = hn::Vec<WordTag>;
constexpr WordTag kWords;
constexpr std::size_t kWordLanes = hn::MaxLanes(kWords);

constexpr std::size_t kLongestTemplate = 16;

HWY_INLINE Words count_bits(Words words) {
#if HWY_TARGET == HWY_SCALAR
  return PopulationCount(words);
#else
  return SumsOf8(PopulationCount(BitCast(hn::Repartition<std::uint8_t, WordTag>(), words)));
#endif
}

/// For each template, the matches at length `order` (low half) and `order` + 1 (high half) among
/// one vector of positions. A word overlaps the next by `order` bits, so no shift crosses words.
/// `order` is a number, or a compile-time constant that lets the rows stay in registers.
template <class Order>
void count_block(const RankedWindow& window, Order order, std::size_t first_position,
                 std::uint64_t* prefixes, std::uint64_t* counts) {
  const std::size_t n = window.rank.size();
  const std::size_t length = order;
  const std::size_t owned_bits = 64 - length;
  std::fill_n(prefixes, (n + 1) * kWordLanes, 0);
  for (std::size_t word = 0; word < kWordLanes; ++word) {
    const std::size_t start = first_position + word * owned_bits;
    for (std::size_t t = start; t < HWY_MIN(start + 64, n); ++t) {
      prefixes[(window.rank[t] + 1) * kWordLanes + word] = std::uint64_t{1} << (t - start);
    }
  }
  Words prefix = Zero(kWords);
  for (std::size_t k = 1; k <= n; ++k) {
    prefix = Or(prefix, Load(kWords, prefixes + k * kWordLanes));
    Store(prefix, kWords, prefixes + k * kWordLanes);
  }

  const Words owned = Set(kWords, ~std::uint64_t{0} >> order);
  const std::uint32_t* first = window.first.data();
  const std::uint32_t* end = window.end.data();
  // Going backwards, rows[k] holds the matches of the k + 1 samples from the last position on.
  Words rows[kLongestTemplate];
  for (std::size_t k = 0; k < order; ++k) rows[k] = Zero(kWords);
  for (std::size_t i = n; i-- > 0;) {
    const Words row = Xor(Load(kWords, prefixes + first[i] * kWordLanes),
                          Load(kWords, prefixes + end[i] * kWordLanes));
    Words shorter = row;
    Words longer = row;
    _Pragma("GCC unroll 2") for (std::size_t k = 0; k < length; ++k) {
      shorter = longer;
      longer = And(row, hn::ShiftRight<1>(rows[k]));
      rows[k] = shorter;
    }
    const Words both =
        count_bits(And(shorter, owned)) + hn::ShiftLeft<32>(count_bits(And(longer, owned)));
    counts[i] += GetLane(SumOfLanes(kWords, both));
  }
}

void count_matches(const RankedWindow& window, std::size_t order, std::uint64_t* scratch,
                   std::uint64_t* counts) {
  const std::size_t n = window.rank.size();
  std::fill_n(counts, n, 0);
  for (std::size_t first = 0; first < n; first += kWordLanes * (64 - order)) {
    if (order == 2) {
      count_block(window, std::integral_constant<std::size_t, 2>(), first, scratch, counts);
    } else {
      count_block(window, order, first, scratch, counts);
    }
  }
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(count_matches);

namespace {

/// An integer that sorts as the float does.
std::uint32_t sort_key(float value) {
  const auto bits = std::bit_cast<std::uint32_t>(value);
  return bits ^ ((0U - (bits >> 31U)) | 1U << 31U);
}

class TemplateMatches : public Work {
 public:
  TemplateMatches(Windows& windows, std::size_t order, double tolerance)
      : moments_(windows.shared<Moments>()),
        order_(order),
        tolerance_(tolerance),
        keys_(windows.samples),
        sorted_(windows.samples + 1, std::numeric_limits<double>::quiet_NaN()),
        ends_(windows.samples),
        firsts_(windows.samples + 1),
        counts_(windows.samples),
        logs_(windows.samples + 1),
        scratch_(hwy::AllocateAligned<std::uint64_t>((windows.samples + 1) * kMaxLanes / 2)),
        window_{ends_, ends_, ends_} {
    windows.require_samples(order + 3);
    for (std::size_t count = 1; count < logs_.size(); ++count)
      logs_[count] = std::log(static_cast<double>(count));
  }

  void on_channel(std::size_t /*channel*/) override {
    for (std::size_t lane = 0; lane < moments_.windows.lanes; ++lane) {
      approximate[lane] = sample[lane] = 0;
      if (!(moments_.variance[lane] > 0)) continue;
      rank(lane);
      HWY_DYNAMIC_DISPATCH(count_matches)(window_, order_, scratch_.get(), counts_.data());
      summarise(lane);
    }
  }

  Lanes approximate{};
  Lanes sample{};

 private:
  [[nodiscard]] std::size_t position(std::size_t rank) const { return keys_[rank] & 0xffffffffU; }

  void rank(std::size_t lane) {
    const std::size_t n = keys_.size();
    const float* x = moments_.windows.x() + lane;
    const std::size_t stride = moments_.windows.lanes;
    for (std::size_t t = 0; t < n; ++t)
      keys_[t] = std::uint64_t{sort_key(x[t * stride])} << 32U | t;
    sorter_(keys_.data(), n, hwy::SortAscending());
    for (std::size_t k = 0; k < n; ++k) sorted_[k] = x[position(k) * stride];

    // A merge without branches; the NaN after the last sample ends every run.
    const double radius = tolerance_ * std::sqrt(moments_.variance[lane]);
    for (std::uint32_t k = 0, end = 0; k < n;) {
      ends_[k] = end;
      firsts_[end] = k;
      const auto matches = static_cast<std::uint32_t>(sorted_[end] - sorted_[k] <= radius);
      end += matches;
      k += 1 - matches;
    }
    for (std::uint32_t k = 0; k < n; ++k) {
      window_.rank[position(k)] = k;
      window_.first[position(k)] = firsts_[k];
      window_.end[position(k)] = ends_[k];
    }
  }

  /// Pincus (1991), and Richman and Moorman (2000), whose shorter templates lack the last one.
  void summarise(std::size_t lane) {
    const std::size_t templates = counts_.size() - order_;
    const std::uint64_t last = counts_[templates];
    double shorter_logs = logs_[last];
    double longer_logs = 0;
    std::uint64_t shorter = 0;
    std::uint64_t longer = 0;
    for (std::size_t i = 0; i < templates; ++i) {
      shorter_logs += logs_[counts_[i] & 0xffffffffU];
      longer_logs += logs_[counts_[i] >> 32U];
      shorter += (counts_[i] & 0xffffffffU) - 1;
      longer += (counts_[i] >> 32U) - 1;
    }
    const auto n = static_cast<double>(templates);
    approximate[lane] =
        shorter_logs / (n + 1) - logs_[templates + 1] - (longer_logs / n - logs_[templates]);
    sample[lane] = std::log(longer == 0 ? n * (n - 1) / 2
                                        : static_cast<double>(shorter - (last - 1)) /
                                              static_cast<double>(longer));
  }

  const Moments& moments_;
  std::size_t order_;
  double tolerance_;
  hwy::Sorter sorter_;
  std::vector<std::uint64_t> keys_;
  std::vector<double> sorted_;
  std::vector<std::uint32_t> ends_;
  std::vector<std::uint32_t> firsts_;
  std::vector<std::uint64_t> counts_;
  std::vector<double> logs_;
  hwy::AlignedFreeUniquePtr<std::uint64_t[]> scratch_;
  RankedWindow window_;
};

class TemplateEntropy : public TimeFeature {
 public:
  explicit TemplateEntropy(Lanes TemplateMatches::*which) : which_(which) {}

  void declare(Options& options) override {
    TimeFeature::declare(options);
    options.add("order", order_, "The length m of a template.")
        .at_least(1)
        .at_most(HWY_NAMESPACE::kLongestTemplate);
    options
        .add("tolerance", tolerance_,
             "Two templates match if no pair of their samples differs by more than this many "
             "standard deviations of the window.")
        .above(0);
  }

 private:
  [[nodiscard]] Measure measure(Windows& windows) const override {
    const Json key = Json::Array{order_, tolerance_};
    return copy_of(windows.shared<TemplateMatches>(key.dump(), order_, tolerance_).*which_);
  }

  Lanes TemplateMatches::*which_;
  int order_ = 2;
  double tolerance_ = 0.2;
};

}  // namespace

Catalog<Feature> template_entropy_features() {
  return {
      {"approximate_entropy",
       "phi(m) - phi(m + 1), where phi(m) is the mean log share of the templates of m samples that "
       "match a template, itself included. Unit: nats. Flat: 0.",
       [] { return std::make_unique<TemplateEntropy>(&TemplateMatches::approximate); }},
      {"sample_entropy",
       "ln(B / A), where B and A count the pairs of different templates that match for m and m + 1 "
       "samples. With A = 0 it is the largest possible value, ln((n - m)(n - m - 1) / 2). Unit: "
       "nats. Flat: 0.",
       [] { return std::make_unique<TemplateEntropy>(&TemplateMatches::sample); }},
  };
}

}  // namespace prodrome::dsp
#endif

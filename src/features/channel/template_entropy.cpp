// Approximate and sample entropy, from exact counts of matching templates.
//
// The samples within the tolerance of x[i] are a run of ranks. So with the templates in the order
// of their first samples, only those in that run can match template i, about a tenth of all, and
// each later sample is tested by its rank, a 16-bit integer in all but very long windows.

#include <algorithm>
#include <cmath>
#include <cstring>
#include <limits>
#include <memory>

#include "features/catalog.hpp"
#include "features/channel/channel_feature.hpp"
#include "features/shared/ranks.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "features/channel/template_entropy.cpp"
#include <hwy/foreach_target.h>

#include "simd/simd-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace prodrome::dsp::HWY_NAMESPACE {
namespace {

constexpr std::size_t kLongestTemplate = 16;

/// A sample's rank, and the run of ranks that it matches. Counted from the run's first as from the
/// least Rank, and wrapping around, the ranks in the run are those below its end.
template <class Rank>
struct Place {
  /// Repeated to fill the word, which is cheaper to spread over a vector.
  std::uint32_t rank;
  /// What moves the run's first rank to the least Rank, and the run's end after that move.
  std::array<Rank, 2> bounds;

  static Place of(std::uint32_t own, std::uint32_t first, std::uint32_t end) {
    const std::uint32_t shift = std::numeric_limits<Rank>::min() - first;
    return {own * (sizeof(Rank) == 2 ? 0x10001 : 1),
            {static_cast<Rank>(shift), static_cast<Rank>(shift + end)}};
  }
};

/// For the template that starts at each rank, counts those that match it, itself included, for
/// `order` samples and for one more. A vector holds templates of neighbouring ranks, whose runs are
/// nearly the same. `order` is a number, or a constant that lets the bounds stay in registers.
template <class Rank, class Order>
void count_in_runs(const RankedWindow& window, Order order, std::uint32_t* shorter_counts,
                   std::uint32_t* longer_counts) {
  using Tag = hn::CappedTag<Rank, RankedWindow::kPadding>;
  constexpr std::size_t kWidth = hn::MaxLanes(Tag());
  const Tag d;
  const std::size_t n = window.positions.size();
  const std::size_t length = order;
  const std::uint32_t* positions = window.positions.data();

  // Beyond the window, a sample is in no run and has none.
  const auto at = std::make_unique_for_overwrite<Place<Rank>[]>(n + length);
  std::fill_n(&at[n], length, Place<Rank>::of(static_cast<std::uint32_t>(n), 0, 0));
  for (std::uint32_t k = 0; k < n; ++k)
    at[positions[k]] = Place<Rank>::of(k, window.first[k], window.end[k]);

  for (std::size_t k = 0; k < n; k += kWidth) {
    const std::size_t last = HWY_MIN(k + kWidth, n) - 1;
    HWY_ALIGN Rank bounds[kLongestTemplate + 1][2 * kWidth];
    for (std::size_t lane = 0; lane < kWidth; ++lane) {
      const Place<Rank>* own = &at[positions[HWY_MIN(k + lane, last)]];
      _Pragma("GCC unroll 3") for (std::size_t s = 0; s <= length; ++s) {
        std::memcpy(&bounds[s][2 * lane], own[s].bounds.data(), sizeof own[s].bounds);
      }
    }
    hn::Vec<Tag> shifts[kLongestTemplate + 1];
    hn::Vec<Tag> ends[kLongestTemplate + 1];
    _Pragma("GCC unroll 3") for (std::size_t s = 0; s <= length; ++s) {
      LoadInterleaved2(d, bounds[s], shifts[s], ends[s]);
    }
    auto shorter = Zero(d);
    auto longer = Zero(d);
    // Where the ranks from `first` to `end` are in every lane's run, the first sample needs no
    // test.
    const auto count = [&](std::size_t first, std::size_t end, std::size_t from) PRODROME_INLINED {
      _Pragma("GCC unroll 4") for (std::size_t j = first; j < end; ++j) {
        const Place<Rank>* other = &at[positions[j]];
        auto alike = Set(d, -1);  // where all samples so far match
        _Pragma("GCC unroll 3") for (std::size_t s = from; s <= length; ++s) {
          if (s == length) shorter -= alike;
          const auto rank = BitCast(d, Set(hn::Repartition<std::uint32_t, Tag>(), other[s].rank));
          alike &= VecFromMask(d, rank + shifts[s] < ends[s]);
        }
        longer -= alike;
      }
    };
    const std::size_t common_first = window.first[last];
    const std::size_t common_end = HWY_MAX(window.end[k], window.first[last]);
    count(window.first[k], common_first, 0);
    count(common_first, common_end, 1);
    count(common_end, window.end[last], 0);

    HWY_ALIGN Rank counts[2][kWidth];
    Store(shorter, d, counts[0]);
    Store(longer, d, counts[1]);
    std::copy_n(counts[0], kWidth, shorter_counts + k);
    std::copy_n(counts[1], kWidth, longer_counts + k);
  }
}

void count_matches(const RankedWindow& window, std::size_t order, std::uint32_t* shorter,
                   std::uint32_t* longer) {
  using Short = std::conditional_t<kLanes == 1, std::int32_t, std::int16_t>;
  if (window.positions.size() > std::numeric_limits<Short>::max()) {
    count_in_runs<std::int32_t>(window, order, shorter, longer);
  } else if (order == 2) {
    count_in_runs<Short>(window, std::integral_constant<std::size_t, 2>(), shorter, longer);
  } else {
    count_in_runs<Short>(window, order, shorter, longer);
  }
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(count_matches);

namespace {

class TemplateMatches : public Work {
 public:
  TemplateMatches(Windows& windows, std::size_t order, double tolerance)
      : moments_(windows.shared<Moments>()),
        ranks_(windows.shared<Ranks>()),
        order_(order),
        tolerance_(tolerance),
        shorter_(windows.samples + RankedWindow::kPadding),
        longer_(shorter_.size()),
        logs_(windows.samples + 1) {
    windows.require_samples(order + 3);
    for (std::size_t count = 1; count < logs_.size(); ++count)
      logs_[count] = std::log(static_cast<double>(count));
  }

  void on_channel(std::size_t /*channel*/) override {
    for (std::size_t lane = 0; lane < moments_.windows.lanes; ++lane) {
      approximate[lane] = sample[lane] = 0;
      if (!(moments_.variance[lane] > 0)) continue;
      const RankedWindow& window = ranks_.of(lane, tolerance_ * std::sqrt(moments_.variance[lane]));
      HWY_DYNAMIC_DISPATCH(count_matches)(window, order_, shorter_.data(), longer_.data());
      summarise(window, lane);
    }
  }

  Lanes approximate{};
  Lanes sample{};

 private:
  /// Pincus (1991), and Richman and Moorman (2000), whose shorter templates lack the last one. A
  /// template that runs past the end has no match, and adds nothing.
  void summarise(const RankedWindow& window, std::size_t lane) {
    const std::size_t templates = window.positions.size() - order_;
    double shorter_logs = 0;
    double longer_logs = 0;
    std::uint64_t shorter = 0;
    std::uint64_t longer = 0;
    std::uint64_t last = 0;
    for (std::size_t k = 0; k < window.positions.size(); ++k) {
      shorter_logs += logs_[shorter_[k]];
      longer_logs += logs_[longer_[k]];
      shorter += shorter_[k];
      longer += longer_[k];
      if (window.positions[k] == templates) last = shorter_[k];
    }
    shorter -= templates + 2 * last - 1;
    longer -= templates;
    const auto n = static_cast<double>(templates);
    approximate[lane] =
        shorter_logs / (n + 1) - logs_[templates + 1] - (longer_logs / n - logs_[templates]);
    sample[lane] = std::log(
        longer == 0 ? n * (n - 1) / 2 : static_cast<double>(shorter) / static_cast<double>(longer));
  }

  const Moments& moments_;
  Ranks& ranks_;
  std::size_t order_;
  double tolerance_;
  std::vector<std::uint32_t> shorter_;
  std::vector<std::uint32_t> longer_;
  std::vector<double> logs_;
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

// Approximate and sample entropy, from exact counts of matching templates.
//
// The samples within the tolerance of x[i] are a run of ranks. So with the templates in the order
// of their first samples, only those in that run can match template i, about a tenth of all, and
// each later sample is tested by its rank, a 16-bit integer in all but very long windows.

#include <hwy/contrib/sort/vqsort.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <numeric>

#include "features/catalog.hpp"
#include "features/channel/channel_feature.hpp"
#include "features/shared/moments.hpp"

#ifndef PRODROME_RANKED_WINDOW
#define PRODROME_RANKED_WINDOW
namespace prodrome::dsp {

/// A window in rising order of its samples.
struct RankedWindow {
  /// Spare entries after each array that the kernels read in whole vectors.
  static constexpr std::size_t kPadding = 2 * kMaxLanes;

  /// For each rank: its sample, with infinity in the padding, and that sample's position.
  std::vector<double> sorted;
  std::vector<std::uint32_t> positions;
  /// For each rank, the run of ranks [first, end) that it matches.
  std::vector<std::uint32_t> first, end;
};

/// The templates that match one, itself included, for `order` samples and for one more.
struct Matches {
  std::uint32_t shorter;
  std::uint32_t longer;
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

constexpr std::size_t kLongestTemplate = 16;

/// For each of `n` sorted samples, the number that exceed it by no more than `bound`. Neighbours
/// have nearly the same answer, so a vector of them walks only from the first one's to the last's.
void count_up_to(const double* sorted, std::size_t n, double bound, std::uint32_t* counts) {
  const hn::Rebind<std::int32_t, DoubleTag> integers;
  std::size_t j = 0;
  for (std::size_t k = 0; k < n; k += kDoubleLanes) {
    const auto own = LoadU(kDoubles, sorted + k);
    const double last = sorted[HWY_MIN(k + kDoubleLanes, n) - 1];
    auto count = Set(kDoubles, static_cast<double>(j));
    for (; sorted[j] - last <= bound; ++j) {
      const auto within = Set(kDoubles, sorted[j]) - own <= Set(kDoubles, bound);
      count = count + IfThenElseZero(within, Set(kDoubles, 1));
    }
    StoreU(DemoteTo(integers, count), integers, reinterpret_cast<std::int32_t*>(counts + k));
  }
}

/// `order` is a number, or a compile-time constant that lets the bounds stay in registers.
template <class Rank, class Order>
void count_in_runs(const RankedWindow& window, Order order, Matches* matches) {
  const hn::CappedTag<Rank, RankedWindow::kPadding> d;
  const std::size_t n = window.positions.size();
  const std::size_t length = order;

  // later[s * stride + k] is the rank of the sample s + 1 places after that of rank k. Beyond the
  // window it is n, which is in no run.
  const std::size_t stride = n + RankedWindow::kPadding;
  std::vector<Rank> rank_at(n + length, static_cast<Rank>(n));
  std::vector<Rank> later(length * stride);
  for (std::size_t k = 0; k < n; ++k) rank_at[window.positions[k]] = static_cast<Rank>(k);
  for (std::size_t s = 0; s < length; ++s) {
    for (std::size_t k = 0; k < n; ++k)
      later[s * stride + k] = rank_at[window.positions[k] + s + 1];
  }

  for (std::size_t k = 0; k < n; ++k) {
    // Counted from a run's first rank as from the least Rank, and wrapping around, the ranks in the
    // run are those below its end.
    hn::Vec<decltype(d)> shifts[kLongestTemplate];
    hn::Vec<decltype(d)> ends[kLongestTemplate];
    _Pragma("GCC unroll 2") for (std::size_t s = 0; s < length; ++s) {
      const Rank own = later[s * stride + k];
      const std::uint32_t shift = std::numeric_limits<Rank>::min() - window.first[own];
      shifts[s] = Set(d, static_cast<Rank>(shift));
      ends[s] = Set(d, static_cast<Rank>(window.end[own] + shift));
    }
    std::size_t shorter = 0;
    std::size_t longer = 0;
    const auto count = [&](std::size_t j, auto alike) HWY_ATTR {
      _Pragma("GCC unroll 2") for (std::size_t s = 0; s < length; ++s) {
        if (s + 1 == length) shorter += CountTrue(d, alike);
        alike = And(alike, LoadU(d, &later[s * stride + j]) + shifts[s] < ends[s]);
      }
      longer += CountTrue(d, alike);
    };
    const std::size_t end = window.end[k];
    std::size_t j = window.first[k];
    for (; j + hn::Lanes(d) < end; j += hn::Lanes(d)) count(j, FirstN(d, hn::Lanes(d)));
    count(j, FirstN(d, end - j));
    matches[window.positions[k]] = {static_cast<std::uint32_t>(shorter),
                                    static_cast<std::uint32_t>(longer)};
  }
}

void count_matches(const RankedWindow& window, std::size_t order, Matches* matches) {
  if (window.positions.size() > std::numeric_limits<std::int16_t>::max()) {
    count_in_runs<std::int32_t>(window, order, matches);
  } else if (order == 2) {
    count_in_runs<std::int16_t>(window, std::integral_constant<std::size_t, 2>(), matches);
  } else {
    count_in_runs<std::int16_t>(window, order, matches);
  }
}

}  // namespace
}  // namespace prodrome::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome::dsp {

HWY_EXPORT(count_up_to);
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
        matches_(windows.samples),
        logs_(windows.samples + 1) {
    windows.require_samples(order + 3);
    const std::size_t padded = windows.samples + RankedWindow::kPadding;
    window_.sorted.assign(padded, HUGE_VAL);
    window_.positions.resize(windows.samples);
    window_.first.resize(padded);
    window_.end.resize(padded);
    for (std::size_t count = 1; count < logs_.size(); ++count)
      logs_[count] = std::log(static_cast<double>(count));
  }

  void on_channel(std::size_t /*channel*/) override {
    for (std::size_t lane = 0; lane < moments_.windows.lanes; ++lane) {
      approximate[lane] = sample[lane] = 0;
      if (!(moments_.variance[lane] > 0)) continue;
      rank(lane);
      HWY_DYNAMIC_DISPATCH(count_matches)(window_, order_, matches_.data());
      summarise(lane);
    }
  }

  Lanes approximate{};
  Lanes sample{};

 private:
  void rank(std::size_t lane) {
    const std::size_t n = keys_.size();
    const float* x = moments_.windows.x() + lane;
    const std::size_t stride = moments_.windows.lanes;
    for (std::size_t t = 0; t < n; ++t)
      keys_[t] = std::uint64_t{sort_key(x[t * stride])} << 32U | t;
    sorter_(keys_.data(), n, hwy::SortAscending());
    for (std::size_t k = 0; k < n; ++k) {
      window_.positions[k] = static_cast<std::uint32_t>(keys_[k]);
      window_.sorted[k] = x[window_.positions[k] * stride];
    }
    const double radius = std::min(tolerance_ * std::sqrt(moments_.variance[lane]),
                                   std::numeric_limits<double>::max());
    HWY_DYNAMIC_DISPATCH(count_up_to)(window_.sorted.data(), n, radius, window_.end.data());
    // Matching is mutual: a rank's run begins after the last rank whose run ends at or before it.
    std::vector<std::uint32_t>& first = window_.first;
    std::fill(first.begin(), first.end(), 0);
    for (std::uint32_t k = 0; k < n; ++k) first[window_.end[k]] = k + 1;
    std::partial_sum(first.data(), first.data() + n, first.data(),
                     [](std::uint32_t a, std::uint32_t b) { return std::max(a, b); });
  }

  /// Pincus (1991), and Richman and Moorman (2000), whose shorter templates lack the last one.
  void summarise(std::size_t lane) {
    const std::size_t templates = matches_.size() - order_;
    const std::uint64_t last = matches_[templates].shorter;
    double shorter_logs = logs_[last];
    double longer_logs = 0;
    std::uint64_t shorter = 0;
    std::uint64_t longer = 0;
    for (std::size_t i = 0; i < templates; ++i) {
      shorter_logs += logs_[matches_[i].shorter];
      longer_logs += logs_[matches_[i].longer];
      shorter += matches_[i].shorter - 1;
      longer += matches_[i].longer - 1;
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
  std::vector<Matches> matches_;
  std::vector<double> logs_;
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

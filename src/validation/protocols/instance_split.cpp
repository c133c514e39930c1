// Detti et al. 2019, doi:10.1109/TBME.2018.2874716, section VI.

#include <algorithm>
#include <cmath>
#include <set>

#include "validation/protocols/protocols.hpp"

namespace prodrome {
namespace {

/// Instances are numbered: a seizure's by its cluster, and the others after those.
struct Instances {
  /// For each window, or -1.
  std::vector<int> of;
  std::vector<int> with_seizure;
  std::vector<int> without_seizure;
};

Instances find_instances(const LabelledWindows& windows, double before_s) {
  const std::vector<Cluster>& clusters = windows.clusters;
  const std::vector<std::size_t> counts = windows.preictal_counts();
  Instances found{windows.cluster_of};
  auto stretch = windows.stretches.begin();
  for (std::size_t row = 0; row < found.of.size(); ++row) {
    const Interval& window = windows.windows[row];
    while (stretch + 1 < windows.stretches.end() &&
           stretch->end_s < window.end_s - kTimeTolerance) {
      ++stretch;
    }
    if (found.of[row] >= 0) continue;
    if (std::none_of(clusters.begin(), clusters.end(), [&](const Cluster& c) {
          return c.onset_s <= stretch->end_s && c.last_end_s > stretch->start_s;
        })) {
      found.of[row] =
          static_cast<int>(std::ssize(clusters) + (stretch - windows.stretches.begin()));
      continue;
    }
    const auto next = std::partition_point(clusters.begin(), clusters.end(), [&](const Cluster& c) {
      return c.end_s <= window.start_s;
    });
    if (next != clusters.end() && counts[next - clusters.begin()] > 0 &&
        window.end_s <= next->onset_s && next->onset_s <= stretch->end_s &&
        window.start_s >= next->onset_s - before_s) {
      found.of[row] = static_cast<int>(next - clusters.begin());
    }
  }
  for (const int instance : std::set<int>(found.of.begin(), found.of.end())) {
    if (instance < 0) continue;
    (instance < std::ssize(clusters) ? found.with_seizure : found.without_seizure)
        .push_back(instance);
  }
  return found;
}

/// The ways to take `taken` of `count` things, or `most` if there are more.
std::size_t combinations(std::size_t count, std::size_t taken, std::size_t most) {
  std::size_t ways = 1;
  for (std::size_t i = 1; i <= taken && ways < most; ++i) ways = ways * (count - taken + i) / i;
  return std::min(ways, most);
}

class InstanceSplit final : public Protocol {
 public:
  void declare(Options& options) override {
    Protocol::declare(options);
    options.add("train_share", train_share_, "The share of all instances that train, rounded down.")
        .above(0)
        .below(1);
    options
        .add("seizure_train_share", seizure_train_share_,
             "The share of the seizures that train, rounded up.")
        .above(0)
        .below(1);
    options
        .add("before_seizure", before_seizure_,
             "The longest that a seizure's instance is. The rest of its recording is left out.")
        .above(0);
  }

  [[nodiscard]] std::optional<std::string> objection(
      const LabelledWindows& windows) const override {
    if (auto general = Protocol::objection(windows)) return general;
    if (windows.used_clusters().size() < 2) return "too few seizures: one cannot train and test";
    return std::nullopt;
  }

  [[nodiscard]] Split split(const LabelledWindows& windows, Random random) const override {
    return splits(windows, random).front();
  }

  [[nodiscard]] std::vector<Split> splits(const LabelledWindows& windows,
                                          Random random) const override {
    Instances instances = find_instances(windows, before_seizure_.seconds);
    std::vector<int>& seizures = instances.with_seizure;
    std::vector<int>& others = instances.without_seizure;
    const auto part = [](double share, std::size_t count) {
      return share * static_cast<double>(count);
    };
    const std::size_t trained = std::clamp<std::size_t>(
        std::lround(std::ceil(part(seizure_train_share_, seizures.size()) - 1e-9)), 1,
        seizures.size() - 1);
    const std::size_t tested = seizures.size() - trained;
    const auto all_trained =
        static_cast<std::size_t>(part(train_share_, seizures.size() + others.size()) + 1e-9);
    const std::size_t others_trained =
        std::min(all_trained - std::min(all_trained, trained), others.size());

    std::vector<Split> all;
    std::set<std::set<int>> drawn;
    for (std::size_t first = 0; all.size() < combinations(seizures.size(), tested, runs);
         first += tested) {
      // Each pass through one order tests every seizure.
      if (first >= seizures.size()) first = 0;
      if (first == 0) random.shuffle(seizures);
      std::set<int> test;
      for (std::size_t i = 0; i < tested; ++i) test.insert(seizures[(first + i) % seizures.size()]);
      if (!drawn.insert(test).second) continue;
      random.shuffle(others);
      test.insert(others.begin() + static_cast<std::ptrdiff_t>(others_trained), others.end());
      Split& split = all.emplace_back(Split{instances.of, 1});
      for (int& block : split.block_of) {
        if (block >= 0) block = test.contains(block) ? 1 : 0;
      }
    }
    return all;
  }

  [[nodiscard]] Flags flags(const LabelledWindows& /*windows*/) const override {
    return {Flag::trains_on_future, Flag::subsampled_test};
  }

 private:
  double train_share_ = 0.6;
  double seizure_train_share_ = 0.5;
  Duration before_seizure_ = hours(1);
};

}  // namespace

std::unique_ptr<Protocol> make_instance_split() { return std::make_unique<InstanceSplit>(); }

}  // namespace prodrome

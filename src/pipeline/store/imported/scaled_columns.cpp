#include "pipeline/store/imported/scaled_columns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pipeline/store/imported/partitions.hpp"
#include "pipeline/store/imported/scalings.hpp"
#include "prodrome/core/parallel.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome::imported {
namespace {

/// The chance below which a mark counts as found.
constexpr double kLevel = 1e-5;

/// The strongest evidence that some of a number of trials give together.
struct Evidence {
  double log_chance = 0;
  /// The greatest log chance among the trials that give it.
  double weakest = 0;
};

/// Any k of n independent trials all have a chance of at most p with a chance of at most
/// C(n, k) p^k. Returns the least such bound for a k of at least `least_share` n.
Evidence best_evidence(std::vector<double> log_chances, double least_share) {
  const auto n = static_cast<double>(log_chances.size());
  std::erase(log_chances, 0.0);
  std::ranges::sort(log_chances);
  Evidence best;
  double k = 0;
  double log_ways = 0;
  for (const double log_chance : log_chances) {
    k += 1;
    log_ways += std::log((n - k + 1) / k);
    const double bound = log_ways + k * log_chance;
    if (k >= least_share * n && bound < best.log_chance) best = {bound, log_chance};
  }
  return best;
}

double log_chance_of_column(std::vector<double> chances, const Scaling& scaling) {
  for (double& chance : chances) chance = std::log(chance);
  return best_evidence(std::move(chances), scaling.least_share).log_chance;
}

/// A column without its missing values.
struct Column {
  std::vector<float> values;
  /// For each window, and for the end, how many of the values lie before it.
  std::vector<std::size_t> before;

  Column(const SubjectColumns& table, std::size_t column) : before(table.rows.size() + 1) {
    values.reserve(table.rows.size());
    for (std::size_t i = 0; i < table.rows.size(); ++i) {
      const float value = table.values(table.rows[i], column);
      if (std::isfinite(value)) values.push_back(value);
      before[i + 1] = values.size();
    }
  }

  /// Those that are long enough and not constant.
  [[nodiscard]] std::vector<Piece> pieces(const Partition& partition) const {
    std::vector<Piece> found;
    std::size_t first = 0;
    for (const std::size_t end : partition.ends) {
      const std::size_t count = before[end] - first;
      if (count >= kFewestValues) found.emplace_back(std::span(values).subspan(first, count));
      first = before[end];
    }
    std::erase_if(found, [](const Piece& piece) { return piece.lowest == piece.highest; });
    return found;
  }
};

/// One mark in one kind of piece, with its log chance for each column.
struct Test {
  std::string description;
  std::vector<double> log_chances;
};

/// A test for each partition and scaling, and last the search for z-scores.
std::vector<Test> run_tests(const SubjectColumns& table, std::span<const Partition> partitions) {
  const std::vector<double> none(table.columns.size());
  std::vector<Test> tests;
  tests.reserve(partitions.size() * scalings().size() + 1);
  for (const Partition& partition : partitions) {
    for (const Scaling& scaling : scalings())
      tests.push_back({fmt::format("{} {}", scaling.mark, partition.where), none});
  }
  const Scaling& z_score = scalings().front();
  tests.push_back({fmt::format("{} in each of several runs of windows", z_score.mark), none});

  parallel_for(table.columns.size(), [&](std::size_t c) {
    const Column column(table, table.columns[c]);
    // Each of the scalings leaves a value at or below 0.
    if (std::ranges::all_of(column.values, [](float value) { return value > 1e-6F; })) return;
    const double step = rounding_step(column.values);
    auto test = tests.begin();
    for (const Partition& partition : partitions) {
      const auto pieces = column.pieces(partition);
      std::vector<double> chances(pieces.size());
      for (const Scaling& scaling : scalings()) {
        for (std::size_t i = 0; i < pieces.size(); ++i)
          chances[i] = scaling.chance(pieces[i], step);
        (test++)->log_chances[c] = log_chance_of_column(chances, scaling);
      }
    }
    test->log_chances[c] = log_chance_of_column(search_z_scores(column.values, step), z_score);
  });
  return tests;
}

std::string note_on(std::span<const std::string> names, const std::string& description) {
  constexpr std::size_t kNamed = 5;
  const std::string more =
      names.size() > kNamed ? fmt::format(" and {} more", names.size() - kNamed) : "";
  return fmt::format(
      "the {} {}{} {} {}, so later windows went into the scaling, and the results get the flag "
      "looks_ahead. Give the values unscaled, or scale each window by earlier ones only",
      names.size() == 1 ? "column" : "columns", join(names.first(std::min(names.size(), kNamed))),
      more, names.size() == 1 ? "has" : "have", description);
}

}  // namespace

void flag_scaled_columns(const SubjectColumns& table, std::span<const Interval> windows,
                         Subject& subject, Flags& flags) {
  if (windows.size() < kFewestValues) return;
  std::vector<bool> is_named(table.columns.size());
  for (const Test& test : run_tests(table, partitions_of(subject, windows))) {
    // Coarsely rounded columns may be evidence only together.
    const Evidence evidence = best_evidence(test.log_chances, 0);
    if (evidence.log_chance > std::log(kLevel)) continue;
    const double limit = std::max(evidence.weakest, std::log(kLevel));
    std::vector<std::string> names;
    for (std::size_t c = 0; c < is_named.size(); ++c) {
      if (is_named[c] || test.log_chances[c] > limit) continue;
      is_named[c] = true;
      names.push_back(quote(table.names[table.columns[c]]));
    }
    if (names.empty()) continue;
    flags.add(Flag::looks_ahead);
    subject.warn(note_on(names, test.description));
  }
}

}  // namespace prodrome::imported

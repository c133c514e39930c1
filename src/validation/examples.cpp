#include "validation/examples.hpp"

#include <algorithm>

#include "validation/protocols/protocols.hpp"

namespace prodrome {
namespace {

/// For each row, the oldest row that its sequence reaches without crossing a long gap or a join.
std::vector<std::size_t> oldest_rows(const LabelledWindows& windows,
                                     const SequenceOptions& options) {
  const std::vector<int> parts = blocks_between(windows.joins_s, windows);
  const auto reach = static_cast<std::size_t>(options.length - 1);
  std::vector<std::size_t> oldest(windows.windows.size());
  for (std::size_t row = 1; row < oldest.size(); ++row) {
    const double gap_s = windows.windows[row].start_s - windows.windows[row - 1].end_s;
    const bool breaks =
        gap_s > options.max_gap.seconds + kTimeTolerance || parts[row] != parts[row - 1];
    oldest[row] = breaks ? row : std::max(oldest[row - 1], row - std::min(row, reach));
  }
  return oldest;
}

Examples consecutive(const LabelledWindows& windows, std::span<const std::size_t> rows,
                     const SequenceOptions& options) {
  const std::vector<std::size_t> oldest = oldest_rows(windows, options);
  Examples examples{{static_cast<std::size_t>(options.length)}};
  for (const std::size_t row : rows) {
    examples.example_of.push_back(examples.example_of.size());
    for (std::size_t back = options.length; back-- > 0;) {
      examples.sequences.rows.push_back(row - std::min(back, row - oldest[row]));
    }
  }
  return examples;
}

/// Each class's rows are dealt into disjoint sequences. The last of a class is filled up with
/// windows of the first, for which it does not speak.
Examples shuffled(const LabelledWindows& windows, std::span<const std::size_t> rows,
                  std::size_t length, Random random) {
  struct Hand {
    std::vector<std::size_t> positions;
    std::size_t own;
  };
  std::vector<Hand> hands;
  for (const Label label : {Label::preictal, Label::interictal, Label::neither}) {
    std::vector<std::size_t> deck;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      if (windows.labels[rows[i]] == label) deck.push_back(i);
    }
    random.shuffle(deck);
    for (std::size_t first = 0; first < deck.size(); first += length) {
      Hand& hand = hands.emplace_back(Hand{{}, std::min(length, deck.size() - first)});
      for (std::size_t i = length; i-- > 0;)
        hand.positions.push_back(deck[(first + i) % deck.size()]);
    }
  }
  std::sort(hands.begin(), hands.end(),
            [](const Hand& a, const Hand& b) { return a.positions.back() < b.positions.back(); });

  Examples examples{{length}, std::vector<std::size_t>(rows.size())};
  for (const Hand& hand : hands) {
    for (const std::size_t i : std::span(hand.positions).last(hand.own)) {
      examples.example_of[i] = examples.sequences.size();
    }
    for (const std::size_t i : hand.positions) examples.sequences.rows.push_back(rows[i]);
  }
  return examples;
}

}  // namespace

Examples examples_for(const LabelledWindows& windows, std::span<const std::size_t> rows,
                      const SequenceOptions& options, Random random) {
  return options.shuffled && !windows.labels.empty()
             ? shuffled(windows, rows, options.length, random)
             : consecutive(windows, rows, options);
}

GatheredWindows gather_windows(const TrainingData& data, std::span<const std::size_t> columns,
                               Sequences& sequences) {
  std::vector<std::size_t> position(data.windows().windows.size());
  for (const std::size_t row : sequences.rows) position[row] = 1;
  std::vector<std::size_t> used;
  for (std::size_t row = 0; row < position.size(); ++row) {
    if (position[row] == 0) continue;
    position[row] = used.size();
    used.push_back(row);
  }
  for (std::size_t& row : sequences.rows) row = position[row];
  return {data.features(used, columns), data.raw(used)};
}

LabelledWindows with_history(LabelledWindows windows, const SequenceOptions& options) {
  const std::vector<std::size_t> oldest = oldest_rows(windows, options);
  for (std::size_t row = oldest.size(); row-- > 0;) {
    double& start_s = windows.windows[row].start_s;
    for (std::size_t earlier = oldest[row]; earlier < row; ++earlier) {
      start_s = std::min(start_s, windows.windows[earlier].start_s);
    }
  }
  return windows;
}

}  // namespace prodrome

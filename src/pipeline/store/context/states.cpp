#include "pipeline/store/context/states.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "formats/tables/quantity.hpp"
#include "prodrome/core/names.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {

ContextCell ColumnValues::add(const Table& table, std::size_t column) {
  const std::string& text = table.cell(column);
  const std::string folded = fold_name(text);
  auto word = by_folded_.find(folded);
  // TRUE and FALSE name two states, and a report shows them by those names.
  const bool is_word = word != by_folded_.end() || folded == "true" || folded == "false";
  ContextCell cell;
  if (const auto number = is_word ? std::nullopt : parse_quantity(table, column)) {
    cell.value = *number;
    if (numbers_.size() <= kMostContextStates) numbers_.insert(*number);
  } else {
    if (words_.empty()) {
      first_place_ = table.place();
      first_word_ = text;
    }
    if (word == by_folded_.end()) {
      word = by_folded_.emplace(folded, words_.size()).first;
      words_.push_back(text);
    }
    // The spelling must not depend on the order of the rows.
    if (text > words_[word->second]) words_[word->second] = text;
    cell = {.is_state = true, .value = static_cast<double>(word->second)};
  }
  if (words_.empty() || words_.size() + numbers_.size() <= kMostContextStates) return cell;
  if (numbers_.size() > words_.size()) {
    throw Error(first_place_,
                fmt::format("{} is not a number, and the column {} has too many numbers to be one "
                            "of states",
                            quote(first_word_), quote(name_)),
                "Give a number, or leave the cell empty.");
  }
  table.fail(fmt::format("the column {} has more than {} states", quote(name_), kMostContextStates),
             "Merge rare states, or remove the column if it holds remarks.");
}

ContextHeading ColumnValues::finish(std::vector<std::string>& warnings) {
  if (words_.empty()) return {name_};
  // No scale of stages has more numbers than this.
  constexpr std::size_t kMostStages = 10;
  if (numbers_.size() > kMostStages) {
    warnings.push_back(fmt::format(
        "{}: {} is not a number, so each number in the column {} is read as a state of its own",
        first_place_, quote(first_word_), quote(name_)));
  }
  std::vector<std::string> states = words_;
  states.reserve(words_.size() + numbers_.size());
  for (const double number : numbers_) states.push_back(format_number(number));
  std::ranges::sort(states, natural_less, fold_name);
  for (std::size_t i = 0; i < states.size(); ++i) {
    // States such as + and - are nothing but punctuation.
    if (look_alike(states[i], "")) continue;
    for (std::size_t j = i + 1; j < states.size(); ++j) {
      if (!look_alike(states[i], states[j]) || parse_number(states[i])) continue;
      warnings.push_back(fmt::format("{} and {} in the context {} are read as different states",
                                     quote(states[i]), quote(states[j]), quote(name_)));
    }
  }
  const auto position = [&](const std::string& state) {
    return static_cast<double>(std::ranges::find(states, state) - states.begin());
  };
  state_of_word_.resize(words_.size());
  std::ranges::transform(words_, state_of_word_.begin(), position);
  for (const double number : numbers_) state_of_number_[number] = position(format_number(number));
  return {name_, std::move(states)};
}

void ColumnValues::settle(ContextCell& cell) const {
  if (words_.empty()) return;
  cell.value = cell.is_state ? state_of_word_[static_cast<std::size_t>(cell.value)]
                             : state_of_number_.at(cell.value);
  cell.is_state = true;
}

}  // namespace prodrome

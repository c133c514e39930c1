#include "dataset/seizures/names.hpp"

#include <algorithm>

#include "dataset/seizures/words.hpp"
#include "prodrome/core/names.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/dataset/seizure_table.hpp"

namespace prodrome {
namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// The name's words, and its numbers without leading zeros. BIDS's last word says nothing.
Words pieces_of(std::string_view key) {
  Words pieces;
  while (!key.empty()) {
    const bool is_number = is_digit(key.front());
    const std::string_view run(
        key.begin(), std::ranges::find_if(key, [&](char c) { return is_digit(c) != is_number; }));
    key.remove_prefix(run.size());
    if (is_number) {
      pieces.emplace_back(run.substr(std::min(run.find_first_not_of('0'), run.size() - 1)));
    } else {
      for (std::string& word : words_of(run)) pieces.push_back(std::move(word));
    }
  }
  if (!pieces.empty() && is_in(pieces.back(), " eeg ieeg ")) pieces.pop_back();
  return pieces;
}

}  // namespace

const ColumnNames& subject_column_names() {
  static const ColumnNames names = [] {
    ColumnNames all;
    for (const std::string word : {"subject", "patient", "case", "participant", "pat", "subj",
                                   "sub", "paciente", "paziente"}) {
      for (const char* ending : {"", "_id", "_no", "_number", "_nr", "_code"})
        all.push_back(word + ending);
    }
    return all;
  }();
  return names;
}

bool means_subject(std::string_view written, std::string_view subject) {
  const auto is_it = [&](std::string_view name) {
    return name == subject || fold_name(name) == fold_name(subject);
  };
  return is_it(written) || (written.starts_with("sub-") && is_it(written.substr(4)));
}

SubjectNames names_of(const Subject& subject) {
  SubjectNames names{subject.name};
  for (const Recording& recording : subject.recordings) names.recordings.push_back(recording.name);
  for (const Exclusion& exclusion : subject.excluded) names.recordings.push_back(exclusion.name);
  return names;
}

std::string file_key(const std::string& file) {
  std::string name = fold_name(file.substr(file.find_last_of("/\\") + 1));
  const std::size_t dot = name.rfind('.');
  if (dot != std::string::npos && dot + 1 < name.size() &&
      is_in(name.substr(dot + 1), " edf bdf mat data head eeg trc vhdr set fif "))
    name.erase(dot);
  // A spreadsheet saves "007" as "7".
  const auto number = parse_integer(name);
  return number ? std::to_string(*number) : std::string(trim(name));
}

RecordingFinder::RecordingFinder(const Subject& subject) {
  for (const Recording& recording : subject.recordings) {
    const Words pieces = pieces_of(by_key_.emplace(file_key(recording.name), &recording)->first);
    for (std::size_t first = 0; first < pieces.size(); ++first)
      by_ending_.emplace(join(std::span(pieces).subspan(first), " "), &recording);
  }
}

const Recording* RecordingFinder::find(const std::string& file) const {
  const std::string key = file_key(file);
  const auto [first, last] = by_key_.equal_range(key);
  // Two names may differ only in their letter case.
  for (auto entry = first; entry != last; ++entry) {
    if (std::next(first) == last || file.find(entry->second->name) != std::string::npos)
      return entry->second;
  }
  const auto [from, to] = by_ending_.equal_range(join(pieces_of(key), " "));
  return first == last && from != to && std::next(from) == to ? from->second : nullptr;
}

bool is_another(const std::string& name, const std::string& other) {
  const auto letters = [](const std::string& text) { return join(words_of(to_lower(text)), ""); };
  return std::ranges::any_of(name, is_digit) && std::ranges::any_of(other, is_digit) &&
         !letters(name).empty() && letters(name) == letters(other) && !look_alike(name, other);
}

}  // namespace prodrome

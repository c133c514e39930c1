// The words of a header or of an event's text.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace prodrome {

using Words = std::vector<std::string>;

/// The runs of letters, as `fold_name` gives them. "EEGOnset_2" has "eeg" and "onset".
Words words_of(std::string_view text);

/// `list` has a space on each side of each word.
bool is_in(const std::string& word, std::string_view list);
bool has_any(const Words& words, std::string_view list);

}  // namespace prodrome

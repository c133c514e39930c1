#include "dataset/seizures/words.hpp"

#include <algorithm>

#include "prodrome/core/names.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

bool is_capital(char c) { return c >= 'A' && c <= 'Z'; }
bool is_small(char c) { return c >= 'a' && c <= 'z'; }

/// The s of "GTCs" starts no word.
bool starts_word(std::string_view text, std::size_t at) {
  return at > 0 && is_capital(text[at]) &&
         (is_small(text[at - 1]) ||
          (at + 2 < text.size() && is_small(text[at + 1]) && is_small(text[at + 2])));
}

}  // namespace

Words words_of(std::string_view text) {
  std::string letters;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (starts_word(text, at)) letters += ' ';
    letters += text[at];
  }
  letters = fold_name(letters);
  std::ranges::replace_if(
      letters, [](char c) { return !is_small(c) && static_cast<unsigned char>(c) < 0x80; }, ' ');
  Words words;
  for (const std::string_view word : split(letters, ' ')) {
    if (!word.empty()) words.emplace_back(word);
  }
  return words;
}

bool is_in(const std::string& word, std::string_view list) {
  for (std::size_t at = 1; !word.empty() && (at = list.find(word, at)) != std::string_view::npos;
       ++at) {
    if (list[at - 1] == ' ' && list[at + word.size()] == ' ') return true;
  }
  return false;
}

bool has_any(const Words& words, std::string_view list) {
  return std::ranges::any_of(words, [&](const std::string& word) { return is_in(word, list); });
}

}  // namespace prodrome

#include "dataset/layouts/keyed_lines.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "prodrome/core/error.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {

void for_each_keyed_line(std::string_view text, const std::function<void(const KeyedLine&)>& read) {
  std::size_t number = 0;
  for (const std::string_view whole : split(text, '\n')) {
    ++number;
    const std::size_t colon = whole.find(':');
    if (colon == std::string_view::npos) continue;
    KeyedLine line{number, "", 0, trim(whole.substr(colon + 1))};
    std::string words = to_lower(whole.substr(0, colon));
    std::replace_if(
        words.begin(), words.end(),
        [](char c) { return (c < 'a' || c > 'z') && (c < '0' || c > '9'); }, ' ');
    for (const std::string_view word : split(words, ' ')) {
      if (const auto index = parse_integer(word)) {
        line.index = static_cast<int>(std::min<std::int64_t>(*index, 1'000'000));
      } else if (!word.empty()) {
        line.key.append(line.key.empty() ? "" : " ").append(word);
      }
    }
    at_place(fmt::format("line {}", number), [&] { read(line); });
  }
}

std::string without_edf(std::string_view file) {
  return std::string(to_lower(file).ends_with(".edf") ? file.substr(0, file.size() - 4) : file);
}

}  // namespace prodrome

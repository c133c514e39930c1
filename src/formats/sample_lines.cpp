#include "prodrome/formats/sample_lines.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "formats/number_text.hpp"
#include "prodrome/core/error.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

float parse_line(std::string_view line, std::size_t number) {
  auto value = parse_number(line);
  if (!value) value = parse_local_number(line, ',');
  if (!value || !std::isfinite(static_cast<float>(*value))) {
    throw Error(fmt::format("line {}", number), fmt::format("{} is not a sample", quote(line)),
                "Each line must hold one number: copy the file again.");
  }
  return static_cast<float>(*value);
}

}  // namespace

std::size_t count_sample_lines(std::string_view text) {
  text = trim(text);
  return text.empty() ? 0 : std::count(text.begin(), text.end(), '\n') + 1;
}

std::vector<float> parse_sample_lines(std::string_view text) {
  std::vector<float> samples(count_sample_lines(text));
  text = trim(text);
  const char* at = text.data();
  const char* const end = at + text.size();
  for (std::size_t i = 0; i < samples.size(); ++i) {
    // Nearly every line is a small integer, which is several times quicker to read as one.
    while (at < end && *at == ' ') ++at;
    int whole = 0;
    auto [line_end, status] = std::from_chars(at, end, whole);
    if (status == std::errc() && (line_end == end || *line_end == '\n')) {
      samples[i] = static_cast<float>(whole);
    } else {
      line_end = std::find(at, end, '\n');
      samples[i] = parse_line({at, line_end}, i + 1);
    }
    at = line_end == end ? end : line_end + 1;
  }
  return samples;
}

}  // namespace prodrome

#include "formats/epilepsiae.hpp"

#include <fmt/core.h>

#include <cmath>
#include <cstring>
#include <map>

#include "prodrome/core/encoding.hpp"
#include "prodrome/core/error.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/formats/time_text.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

constexpr const char* kRemedy = "The header is damaged: copy it again.";

class Fields {
 public:
  explicit Fields(std::string_view text) {
    std::size_t number = 0;
    for (const std::string_view line : split(text, '\n')) {
      ++number;
      const std::size_t equals = line.find('=');
      if (equals == std::string_view::npos) continue;
      lines_[to_lower(trim(line.substr(0, equals)))] = {number, trim(line.substr(equals + 1))};
    }
  }

  [[nodiscard]] std::string_view text(const std::string& key) const {
    return lines_.contains(key) ? lines_.at(key).second : std::string_view();
  }

  [[noreturn]] void fail(const std::string& key, std::string_view fault) const {
    if (!lines_.contains(key)) throw Error(fmt::format("it has no {}", key), kRemedy);
    throw Error(fmt::format("line {}", lines_.at(key).first),
                fmt::format("{} {} {}", key, quote(text(key)), fault), kRemedy);
  }

  [[nodiscard]] double number(const std::string& key, double lowest, double highest) const {
    const auto value = parse_number(text(key));
    if (!value || *value < lowest || *value > highest) {
      fail(key, fmt::format("is not a number from {} to {}", lowest, highest));
    }
    return *value;
  }

  [[nodiscard]] std::size_t count(const std::string& key, double lowest, double highest) const {
    const double value = number(key, lowest, highest);
    if (value != std::floor(value)) fail(key, "is not a whole number");
    return static_cast<std::size_t>(value);
  }

 private:
  std::map<std::string, std::pair<std::size_t, std::string_view>> lines_;
};

template <class Sample>
void decode(const char* bytes, std::size_t stride, double scale, std::span<float> row) {
  for (float& value : row) {
    Sample sample = 0;
    std::memcpy(&sample, bytes, sizeof sample);
    value = static_cast<float>(scale * sample);
    bytes += stride;
  }
}

}  // namespace

BlockHeader parse_block_header(std::string_view text) {
  const Fields fields(text);
  BlockHeader header;
  header.samples = fields.count("num_samples", 0, 1e12);
  header.rate_hz = fields.number("sample_freq", 1e-3, 1e6);
  header.microvolts_per_step = fields.number("conversion_factor", -1e9, 1e9);
  if (header.microvolts_per_step == 0) fields.fail("conversion_factor", "leaves no signal");
  header.sample_bytes = fields.count("sample_bytes", 2, 4);
  if (header.sample_bytes == 3) fields.fail("sample_bytes", "is neither 2 nor 4");

  const auto start = parse_written_time(fields.text("start_ts"));
  if (start && start->has_date() && !start->is_ambiguous() && start->time_s) {
    header.start_clock_s = start->clock_s(DateOrder::unknown);
  } else {
    header.notes.emplace_back("start_ts is no date and time, so the start counts as unknown");
  }

  const std::size_t channels = fields.count("num_channels", 1, 4096);
  std::string_view names = fields.text("elec_names");
  if (names.starts_with('[') && names.ends_with(']')) names = names.substr(1, names.size() - 2);
  if (trim(names).empty()) {
    header.notes.emplace_back("it names no channels, so they are numbered, and all count as EEG");
    for (std::size_t c = 1; c <= channels; ++c) header.channels.push_back(fmt::format("ch{}", c));
    return header;
  }
  for (const std::string_view name : split(names, ',')) header.channels.emplace_back(trim(name));
  if (header.channels.size() != channels) {
    fields.fail("elec_names", fmt::format("does not name {} channels", channels));
  }
  return header;
}

BlockFile::BlockFile(const fs::path& head, const fs::path& data, CutOffFiles cut_off)
    : header_(at_place(head.string(), [&] { return parse_block_header(read_text_file(head)); })),
      data_(data) {
  const std::size_t row_bytes = header_.channels.size() * header_.sample_bytes;
  const std::size_t held = data_.size() / row_bytes;
  if (data_.size() > header_.samples * row_bytes) {
    // With another count of channels or bytes than the header's, every sample would be misread.
    throw Error(data.string(),
                fmt::format("it has {} bytes, and its header accounts for {}", data_.size(),
                            header_.samples * row_bytes),
                "Copy both files again.");
  }
  if (held == header_.samples) return;
  const std::string cause =
      fmt::format("the file is cut off: it holds {} of its {} samples", held, header_.samples);
  if (cut_off == CutOffFiles::fail) {
    throw Error(
        data.string(), cause,
        R"(Copy it again. If the recorder stopped early, set dataset.cut_off_files to "read".)");
  }
  header_.notes.push_back(cause);
  header_.samples = held;
}

void BlockFile::read(std::span<const std::size_t> channels, std::size_t first, std::size_t count,
                     Matrix& block) const {
  block.reshape(channels.size(), count);
  const std::size_t row_bytes = header_.channels.size() * header_.sample_bytes;
  const std::string bytes = data_.read(first * row_bytes, count * row_bytes);
  const auto read_row = header_.sample_bytes == 2 ? decode<std::int16_t> : decode<std::int32_t>;
  for (std::size_t row = 0; row < channels.size() && count > 0; ++row) {
    read_row(bytes.data() + channels[row] * header_.sample_bytes, row_bytes,
             header_.microvolts_per_step, block.row(row));
  }
}

fs::path block_data_path(const fs::path& head) {
  const fs::path usual = fs::path(head).replace_extension(".data");
  const fs::path found = find_in_folder(head.parent_path(), usual.filename().string());
  return found.empty() ? usual : found;
}

}  // namespace prodrome

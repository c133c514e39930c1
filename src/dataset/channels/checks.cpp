#include "dataset/channels/checks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "dataset/channel_labels.hpp"
#include "dataset/channels/scale.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/dataset/channels.hpp"
#include "prodrome/formats/edf.hpp"

namespace prodrome {
namespace {

/// Channels as a warning lists them.
struct Doubts {
  std::set<std::string> used_with_unknown_unit;
  std::set<std::string> left_out_for_unit;
  std::set<std::string> left_out_for_name;
};

/// `signals` is empty for a format without units.
void add_doubts(const std::vector<Channel>& channels, const std::vector<EdfSignal>& signals,
                Doubts& doubts) {
  std::vector<Channel> by_label = channels;
  guess_from_labels(by_label);
  for (std::size_t i = 0; i < channels.size(); ++i) {
    const Channel& channel = channels[i];
    const EdfSignal signal = signals.empty() ? EdfSignal() : signals[i];
    const bool is_unknown = !signal.unit.empty() && !microvolts_per(signal.unit);
    const auto with_unit = [&] {
      return fmt::format("{} ({})", channel.label, quote(signal.unit));
    };
    if (channel.is_eeg) {
      if (is_unknown) doubts.used_with_unknown_unit.insert(with_unit());
    } else if (channel.is_bad || !channel.declared_type.empty() || !signal.calibrated ||
               parse_integer(plain_label(channel.label))) {
      continue;
    } else if (by_label[i].is_eeg) {
      if (is_unknown) doubts.left_out_for_unit.insert(with_unit());
    } else if (!is_unknown && looks_like_eeg(channel.label)) {
      doubts.left_out_for_name.insert(channel.label);
    }
  }
}

void warn_of(const std::set<std::string>& channels, std::string_view what, std::string_view remedy,
             Subject& subject) {
  if (channels.empty()) return;
  std::vector<std::string> names(channels.begin(), channels.end());
  std::ranges::sort(names, natural_less);
  subject.warn(fmt::format("{}: {}. {}", what, join(names), remedy));
}

}  // namespace

void check_channels(Subject& subject) {
  Doubts doubts;
  std::set<std::string> montages;
  std::vector<DeclaredScale> scales;
  for (const Recording& recording : subject.recordings) {
    EdfHeader header;
    if (recording.format == RecordingFormat::edf) {
      const std::filesystem::path& path = recording.files.front();
      header = at_place(path.string(),
                        [&] { return read_edf_header(InputFile(path), CutOffFiles::read); });
      if (const auto scale = declared_scale(recording, header)) scales.push_back(*scale);
    }
    // Most of a subject's recordings have the same channels.
    std::string montage;
    for (const Channel& channel : recording.channels)
      montage += channel.label + (channel.is_eeg ? '+' : '-');
    for (const EdfSignal& signal : header.signals) montage += signal.unit + '\n';
    if (montages.insert(montage).second) add_doubts(recording.channels, header.signals, doubts);
  }
  constexpr std::string_view kList =
      "If they are EEG, list all wanted channels in dataset.channels";
  warn_of(doubts.used_with_unknown_unit,
          "these channels' unit is no known voltage, so their values are taken for microvolts",
          "If that is wrong, correct the unit in the header", subject);
  warn_of(doubts.left_out_for_unit,
          "these channels are left out, as their unit is no known voltage", kList, subject);
  warn_of(doubts.left_out_for_name,
          "these channels are left out, as they are not named like the montage's electrodes", kList,
          subject);
  require_one_scale(scales);
}

}  // namespace prodrome

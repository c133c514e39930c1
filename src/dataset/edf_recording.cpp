#include "dataset/edf_recording.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <map>
#include <numeric>

#include "dataset/channel_labels.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/dataset/channels.hpp"
#include "prodrome/dataset/samples.hpp"
#include "prodrome/dataset/simulation.hpp"
#include "prodrome/formats/edflib.hpp"

namespace prodrome {
namespace {

/// Whether two signals hold the same samples in the middle of the file.
bool hold_the_same(const EdfFile& file, std::size_t a, std::size_t b) {
  constexpr std::size_t kCompared = 256;
  const EdfHeader& header = file.header();
  if (header.signals[a].samples_per_record != header.signals[b].samples_per_record) return false;
  const std::size_t total = header.records * header.signals[a].samples_per_record;
  Matrix block;
  file.read(std::array{a, b}, total / 2, std::min(kCompared, total - total / 2),
            EdfFile::Unit::microvolts, block);
  return std::ranges::equal(block.row(0), block.row(1));
}

/// A label that says nothing, or is cut to 16 characters, can be that of different channels.
void tell_apart(const EdfFile& file, std::vector<Channel>& channels,
                std::vector<std::string>& notes) {
  std::map<std::string, std::vector<std::size_t>> by_label;
  for (std::size_t i = 0; i < channels.size(); ++i) {
    if (!channels[i].is_eeg || is_standard(canonical_label(channels[i].label))) continue;
    std::vector<std::size_t>& same = by_label[channels[i].label];
    if (!same.empty() && hold_the_same(file, same.front(), i)) continue;
    same.push_back(i);
    if (same.size() == 1) continue;
    channels[i].label += fmt::format("#{}", same.size());
    notes.push_back(fmt::format("signal {} has the label of another, and is named {}", i + 1,
                                quote(channels[i].label)));
  }
}

std::vector<Channel> describe_channels(const EdfFile& file, std::vector<std::string>& notes) {
  const EdfHeader& header = file.header();
  std::vector<Channel> channels;
  channels.reserve(header.signals.size());
  for (std::size_t i = 0; i < header.signals.size(); ++i) {
    channels.push_back({header.signals[i].label, header.rate_hz(i)});
  }
  guess_from_labels(channels);
  const Spelling spelling(channels);
  const bool has_standard =
      std::ranges::any_of(channels, [&](const Channel& c) { return is_standard(spelling.of(c)); });
  std::vector<std::string> without_unit;
  for (std::size_t i = 0; i < channels.size(); ++i) {
    const EdfSignal& signal = header.signals[i];
    const std::string spelled = spelling.of(channels[i]);
    const bool is_voltage = microvolts_per(signal.unit).has_value();
    // Beside named electrodes, a bare number is a spare input.
    const bool spare = has_standard && parse_integer(spelled);
    bool& is_eeg = channels[i].is_eeg;
    is_eeg = is_eeg && signal.calibrated && !spare &&
             (is_voltage || signal.unit.empty() || !has_standard || is_standard(spelled));
    if (is_eeg && !is_voltage) without_unit.push_back(signal.label);
  }
  if (!without_unit.empty()) {
    notes.push_back("no voltage unit is given, so values are used as they are, for " +
                    join(without_unit));
  }
  tell_apart(file, channels, notes);
  return channels;
}

/// EDF+ starts the field with the hospital's code, or an X, and has the name in fourth place.
std::string patient_of(const EdfHeader& header) {
  const auto parts = split(header.patient, ' ');
  if (header.variant.find('+') == std::string::npos && parts.size() < 4)
    return header.patient == "X" ? "" : to_lower(header.patient);
  const std::string_view code = parts[0] == "X" && parts.size() >= 4 ? parts[3] : parts[0];
  return code == "X" ? "" : to_lower(code);
}

}  // namespace

bool is_edf_name(const std::filesystem::path& path) {
  const std::string extension = to_lower(path.extension().string());
  return extension == ".edf" || extension == ".bdf";
}

std::vector<std::filesystem::path> edf_files_in(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> files = list_folder(folder);
  std::erase_if(files, [](const auto& file) { return !is_edf_name(file); });
  return files;
}

FoundRecording find_edf_recording(const std::filesystem::path& path, const IngestOptions& options,
                                  Subject& subject) {
  const EdfFile file(path, options.dataset.cut_off_files);
  if (options.strict) check_with_edflib(path);
  const EdfHeader& header = file.header();
  Recording recording{recording_name(path), {path}};
  recording.fingerprint = fingerprint_files(recording.files);
  recording.clock_s = header.start_clock_s;
  std::vector<std::string> notes = header.notes;
  recording.channels = describe_channels(file, notes);
  for (const EdfStretch& stretch : file.stretches()) {
    const double length_s = static_cast<double>(stretch.records) * header.record_s;
    recording.stretches.push_back({stretch.start_s, stretch.start_s + length_s});
  }
  for (const std::string& note : notes) subject.notes.push_back(recording.name + ": " + note);
  if (header.recording.find(kSimulatorName) != std::string::npos) subject.synthetic = true;
  if (header.surplus_records > 0) {
    subject.warn(
        fmt::format("{}: it holds {} more records than its header counts, which are not read",
                    recording.name, header.surplus_records));
  }
  std::size_t grains = 0;
  for (const EdfSignal& signal : header.signals)
    grains = std::gcd(grains, signal.samples_per_record);
  return {.recording = std::move(recording),
          .grain_s = header.record_s / static_cast<double>(std::max<std::size_t>(grains, 1)),
          .patient = patient_of(header)};
}

}  // namespace prodrome

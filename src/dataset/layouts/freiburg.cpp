// The Freiburg EEG database: pat<nnn>Iktal/ and pat<nnn>Interiktal/ hold one text file for each
// block and channel, <session>_<block>_<channel>.asc. Onsets come in a separate table.

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "dataset/layouts/layout.hpp"
#include "dataset/placement.hpp"
#include "prodrome/core/encoding.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/dataset/samples.hpp"
#include "prodrome/formats/sample_lines.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

struct Block {
  /// The file of each channel.
  std::map<std::int64_t, fs::path> files;
  double rate_hz = 0;
};
/// By session and number, which is their order in time.
using Blocks = std::map<std::pair<std::string, std::int64_t>, Block>;

struct Onset {
  std::int64_t patient = 0;
  std::string block;
  /// In samples.
  double start = 0;
  double stop = 0;
  std::string place;
  /// Why the row cannot be read.
  std::optional<Error> fault;
};

const std::vector<ColumnNames> kOnsetColumns = {{"patient"}, {"filename"}, {"start"}, {"stop"}};

/// The rows of the dataset's usual table, which counts samples. Nothing if it has other columns.
std::optional<std::vector<Onset>> read_onsets(const fs::path& path) {
  std::optional<Table> table;
  for (Sheet& sheet : read_sheets(path)) {
    if (!table) table = Table::open(std::move(sheet), path.string(), kOnsetColumns);
  }
  if (!table) return std::nullopt;
  std::vector<std::size_t> columns;
  columns.reserve(kOnsetColumns.size());
  for (const ColumnNames& names : kOnsetColumns) columns.push_back(table->column(names));
  std::vector<Onset> onsets;
  while (table->next()) {
    const std::string patient = to_lower(table->text(columns[0]));
    const auto number = parse_integer(patient.substr(patient.starts_with("pat") ? 3 : 0));
    if (!number) table->fail(quote(patient) + " is not a patient", "Give the patient's number.");
    Onset& onset = onsets.emplace_back(Onset{.patient = *number, .place = table->place()});
    try {
      onset.block = to_lower(table->text(columns[1]));
      onset.start = table->number(columns[2]);
      onset.stop = table->number(columns[3]);
    } catch (const Error& error) {
      onset.fault = error;
    }
  }
  return onsets;
}

bool holds_samples(const fs::path& file) { return to_lower(file.extension().string()) == ".asc"; }

void add_blocks(const fs::path& folder, double rate_hz, Blocks& blocks) {
  for (const fs::path& level : folders_under(folder, 1)) {
    for (const fs::path& file : list_folder(level)) {
      if (!holds_samples(file)) continue;
      const std::string stem = to_lower(file.stem().string());
      const auto parts = split(stem, '_');
      const auto number = parts.size() == 3 ? parse_integer(parts[1]) : std::nullopt;
      const auto channel = parse_integer(parts.back());
      if (!number || !channel) {
        throw Error(file.string(), "its name is not <session>_<block>_<channel>.asc",
                    "Rename it, or move it out of the folder.");
      }
      // A block that is in both folders is one recording.
      Block& block =
          blocks.try_emplace({std::string(parts[0]), *number}, Block{{}, rate_hz}).first->second;
      block.files.emplace(*channel, file);
    }
  }
}

Recording describe(const Block& block, std::size_t channels) {
  const fs::path& first = block.files.begin()->second;
  const std::string stem = to_lower(first.stem().string());
  Recording recording{stem.substr(0, stem.rfind('_')), {}, RecordingFormat::sample_lines};
  if (block.files.size() != channels) {
    throw Error(
        first.string(),
        fmt::format("its block has {} of the {} channel files", block.files.size(), channels),
        "Copy the others, or move the block out of the folder.");
  }
  for (const auto& [number, file] : block.files) {
    recording.files.push_back(file);
    recording.channels.push_back({fmt::format("ch{}", number), block.rate_hz});
  }
  const std::size_t samples = count_sample_lines(read_text_file(first));
  if (samples == 0) throw Error(first.string(), "the file is empty", "Copy it again.");
  recording.stretches = {{0, static_cast<double>(samples) / block.rate_hz}};
  recording.fingerprint = fingerprint_files(recording.files);
  return recording;
}

void read_patient(const std::vector<fs::path>& folders, const std::vector<Onset>& onsets,
                  const DatasetOptions& options, Subject& subject) {
  Blocks blocks;
  for (const fs::path& folder : folders)
    add_blocks(folder, options.text_rate_hz(folder.filename().string()), blocks);
  std::size_t channels = 0;
  for (const auto& [key, block] : blocks) channels = std::max(channels, block.files.size());
  std::vector<FoundRecording> found;
  for (const auto& [key, block] : blocks) {
    found.push_back({describe(block, channels), {}, blocks.contains({key.first, key.second - 1})});
  }
  if (std::ranges::any_of(
          found, [](const FoundRecording& f) { return f.recording.recorded_s() > 5400; })) {
    subject.warn(
        "a block is much longer than the database's hour; if it was sampled faster, give its rate "
        "in dataset.text_rates_hz");
  }
  for (const Onset& onset : onsets) {
    if (onset.patient != parse_integer(subject.name.substr(3))) continue;
    if (onset.fault) throw Error(*onset.fault);
    const auto item = std::find_if(found.begin(), found.end(), [&](const FoundRecording& f) {
      return f.recording.name == onset.block;
    });
    if (item == found.end()) {
      subject.excluded.push_back({onset.block, "the table has a seizure in it, and it is absent"});
      continue;
    }
    const double rate_hz = item->recording.channels.front().rate_hz;
    const Seizure seizure{onset.start / rate_hz, onset.stop / rate_hz};
    at_place(onset.place, [&] { check_within(seizure, item->recording); });
    item->seizures.push_back(seizure);
  }
  place_in_order(subject, std::move(found));
}

}  // namespace

Survey survey_freiburg(const fs::path& path, const IngestOptions& options) {
  std::map<std::string, std::vector<fs::path>> patients;
  for (const fs::path& folder : folders_under(path, 2)) {
    const std::string name = to_lower(folder.filename().string());
    if (name.starts_with("pat") && name.ends_with("iktal") && parse_integer(name.substr(3, 3))) {
      patients[name.substr(0, 6)].push_back(folder);
    }
  }
  Survey survey;
  if (patients.empty()) return survey;

  for (const auto& given : options.dataset.text_rates_hz) {
    const auto has_it = [&](const auto& patient) {
      return std::ranges::any_of(patient.second, [&](const fs::path& folder) {
        return to_lower(folder.filename().string()).starts_with(to_lower(given.first));
      });
    };
    if (std::ranges::none_of(patients, has_it)) {
      throw UsageError("dataset.text_rates_hz",
                       "no folder's name starts with " + quote(given.first),
                       "Write it like pat012 or pat012Interiktal.");
    }
  }
  fs::path table = options.seizures;
  for (const char* name : {"seizure", "seizures"}) {
    if (table.empty()) table = find_table(path, name);
  }
  std::vector<Onset> onsets;
  if (auto rows = table.empty() ? std::vector<Onset>() : read_onsets(table)) {
    onsets = std::move(*rows);
    survey.sidecars = {table};
    survey.table_path.emplace();
  } else {
    survey.table_path = table;
  }
  for (const auto& patient : patients) {
    std::vector<fs::path> files;
    for (const fs::path& folder : patient.second)
      std::ranges::copy_if(files_under(folder, 1), std::back_inserter(files), holds_samples);
    survey.subjects.push_back(
        {patient.first, files, [=, dataset = options.dataset](Subject& subject) {
           read_patient(patient.second, onsets, dataset, subject);
           if (table.empty()) warn_of_no_seizures(subject, "no seizure.csv", {path});
         }});
  }
  return survey;
}

}  // namespace prodrome

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <map>
#include <numeric>

#include "pipeline/store/imported/source.hpp"
#include "pipeline/store/model_file.hpp"

#include "dataset/clip_file.hpp"
#include "dataset/seizures/kind_columns.hpp"
#include "prodrome/core/encoding.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/formats/document.hpp"
#include "prodrome/formats/edflib.hpp"
#include "prodrome/formats/npy.hpp"
#include "prodrome/formats/sample_lines.hpp"
#include "prodrome/formats/table.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

class Statistics {
 public:
  void add(std::span<const float> values) {
    for (const float value : values) {
      minimum_ = std::min(minimum_, value);
      maximum_ = std::max(maximum_, value);
      sum_ += value;
    }
    count_ += values.size();
  }

  [[nodiscard]] Json describe(const std::string& label, const Json& rate_hz) const {
    return Json::object({{"label", label},
                         {"sample_rate", rate_hz},
                         {"samples", count_},
                         {"minimum", minimum_},
                         {"maximum", maximum_},
                         {"mean", count_ == 0 ? Json() : sum_ / static_cast<double>(count_)}});
  }

 private:
  float minimum_ = std::numeric_limits<float>::infinity();
  float maximum_ = -minimum_;
  double sum_ = 0;
  std::size_t count_ = 0;
};

Json::Array edf_signals(const EdfFile& file) {
  constexpr std::size_t kBlockValues = 1U << 20U;
  const EdfHeader& header = file.header();
  std::map<std::size_t, std::vector<std::size_t>> by_rate;
  for (std::size_t i = 0; i < header.signals.size(); ++i) {
    by_rate[header.signals[i].samples_per_record].push_back(i);
  }
  std::vector<Statistics> statistics(header.signals.size());
  Matrix block;
  for (const auto& [per_record, signals] : by_rate) {
    const std::size_t total = per_record * header.records;
    for (std::size_t done = 0; done < total; done += block.columns()) {
      file.read(signals, done, std::min(kBlockValues / signals.size(), total - done),
                EdfFile::Unit::as_stored, block);
      for (std::size_t row = 0; row < signals.size(); ++row)
        statistics[signals[row]].add(block.row(row));
    }
  }
  Json::Array signals;
  for (std::size_t i = 0; i < statistics.size(); ++i) {
    signals.push_back(statistics[i].describe(header.signals[i].label, header.rate_hz(i)));
    signals.back()["unit"] = header.signals[i].unit;
  }
  return signals;
}

void inspect_edf(const fs::path& path, Json& report) {
  const EdfFile file(path);
  const EdfHeader& header = file.header();
  report["kind"] = header.variant;
  report["patient"] = header.patient;
  report["recording"] = header.recording;
  report["start"] = header.start_clock_s ? Json(format_date_time(*header.start_clock_s)) : Json();
  report["recorded_seconds"] = static_cast<double>(header.records) * header.record_s;
  report["stretches"] = Json::array_of(file.stretches(), [&](const EdfStretch& stretch) {
    const double length_s = static_cast<double>(stretch.records) * header.record_s;
    return Json::object({{"start", stretch.start_s}, {"end", stretch.start_s + length_s}});
  });
  report["signals"] = edf_signals(file);
  std::vector<std::string> notes = header.notes;
  try {
    report["annotations"] = Json::array_of(file.annotations(), [](const EdfAnnotation& a) {
      return Json::object({{"onset", a.onset_s}, {"duration", a.duration_s}, {"text", a.text}});
    });
  } catch (const Error& error) {
    notes.emplace_back(error.what());
  }
  report["notes"] = notes;
}

void inspect_clip(const fs::path& path, Json& report) {
  const ClipReader clip{MatStruct(path)};
  const ClipHeader& header = clip.header();
  std::vector<std::size_t> channels(header.channels.size());
  std::iota(channels.begin(), channels.end(), 0);
  std::vector<Statistics> statistics(channels.size());
  Matrix block;
  for (std::size_t first = 0; first < header.samples; first += block.columns()) {
    clip.read(0, channels, first, std::min<std::size_t>(4096, header.samples - first), block);
    for (const std::size_t c : channels) statistics[c].add(block.row(c));
  }
  report["kind"] = "MAT clip";
  report["sequence"] = header.sequence;
  const Json signals = Json::array_of(channels, [&](std::size_t c) {
    return statistics[c].describe(header.channels[c], header.rate_hz);
  });
  report["signals"] = signals;
}

void inspect_npy(const fs::path& path, Json& report) {
  const NpyReader file(path);
  Statistics statistics;
  std::vector<float> values;
  const std::size_t block_rows = 1 + (1U << 20U) / file.columns();
  for (std::size_t row = 0; row < file.rows(); row += block_rows) {
    values.resize(std::min(block_rows, file.rows() - row) * file.columns());
    file.read(row, values);
    statistics.add(values);
  }
  report["kind"] = "NumPy array";
  report["rows"] = file.rows();
  report["columns"] = file.columns();
  const Json metrics = statistics.describe("", {});
  for (const char* key : {"minimum", "maximum", "mean"}) report[key] = metrics.at(key);
}

void inspect_document(const fs::path& path, Json& report) {
  constexpr std::string_view kPrefix = "prodrome-";
  const Json document = read_json_file(path);
  const std::string format = document.get_optional<std::string>("format").value_or("");
  if (!format.starts_with(kPrefix)) {
    report["kind"] = "config";
    report["config"] = load_config(path.string()).resolved();
    return;
  }
  check_document(document, format.substr(kPrefix.size()));
  if (format == "prodrome-model") read_model(path);
  report["kind"] = format;
  for (const auto& [key, value] : document.members()) {
    if (key == "version" || key == "tool_version") {
      report["file_" + key] = value;
    } else if (key != "format" && key != "fitted") {
      report[key] = value;
    }
  }
}

/// The kinds of event in a table, each with what Prodrome takes it for.
Json::Array count_events(const Table& table) {
  // In the order of `Kind`.
  constexpr std::array kVerdicts = {"unknown", "doubtful", "a seizure", "a seizure's end",
                                    "no seizure"};
  Grid grid = read_grid(table);
  std::map<std::string, std::size_t> counts;
  if (const Column* kinds = find_kind_column(grid, true)) {
    for (const Cell& cell : kinds->cells) ++counts[cell.text];
  }
  Json::Array events;
  for (const auto& [text, count] : counts) {
    events.push_back(
        Json::object({{"text", text},
                      {"count", count},
                      {"is", kVerdicts.at(static_cast<std::size_t>(read_kind(text).is))}}));
  }
  return events;
}

void inspect_table(const fs::path& path, Json& report) {
  Table table(path, {{"subject", "start", "onset", "clip", "file"}});
  report["kind"] = "table";
  report["columns"] = table.header();
  if (table.find({"onset"})) report["events"] = count_events(table);
  std::size_t rows = 0;
  while (table.next()) ++rows;
  report["rows"] = rows;
}

fs::path main_file_of(const fs::path& folder) {
  for (const char* name : {"results.json", "scores.json", "features.json", "epochs.json",
                           "index.json", "manifest.json", "simulation.json", "features.npy"}) {
    if (fs::exists(folder / name)) return folder / name;
  }
  throw Error(folder.string(), "it is not the output of a stage",
              "Give one file, or use `prodrome cohort` for a dataset.");
}

}  // namespace

Json inspect_file(const fs::path& path, bool strict) {
  if (fs::is_directory(path)) {
    const fs::path file = main_file_of(path);
    Json report = inspect_file(file);
    if (file.extension() == ".npy" && !find_table(path, "windows").empty())
      report["left_out"] = imported::columns_left_out(path);
    return report;
  }
  Json report = new_document("inspection");
  report["file"] = path.string();
  const std::string extension = to_lower(path.extension().string());
  at_place(path.string(), [&] {
    if (extension == ".npy") return inspect_npy(path, report);
    if (extension == ".mat") return inspect_clip(path, report);
    if (extension == ".json") return inspect_document(path, report);
    if (extension == ".csv" || extension == ".tsv" || extension == ".xlsx")
      return inspect_table(path, report);
    if (extension == ".asc") {
      Statistics statistics;
      statistics.add(parse_sample_lines(read_text_file(path)));
      report["kind"] = "samples as text";
      report["signals"] = Json::Array{statistics.describe(path.stem().string(), {})};
      return;
    }
    inspect_edf(path, report);
    if (strict) check_with_edflib(path);
  });
  return report;
}

}  // namespace prodrome

#include "prodrome/dataset/subject.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "prodrome/core/duration.hpp"
#include "prodrome/core/encoding.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/formats/time_text.hpp"

namespace prodrome {
namespace {

// In the order of their enumerations.
const std::vector<std::string> kFormats = {"edf", "sample_lines", "mat", "epilepsiae"};
const std::vector<std::string> kClocks = {"undecided", "real", "anonymised", "unknown"};
const std::vector<std::string> kClipClasses = {"none", "interictal", "preictal", "unknown"};

template <class Enum>
Enum from_name(const std::vector<std::string>& names, const std::string& name) {
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) throw Error(fmt::format("unknown value {}", quote(name)));
  return static_cast<Enum>(found - names.begin());
}

void require(bool holds, const char* cause) {
  if (!holds) throw Error(cause, "The file is damaged: make it again.");
}

Json interval_json(const Interval& span) {
  return Json::object({{"start", span.start_s}, {"end", span.end_s}});
}

Interval interval_from_json(const Json& json) {
  const Interval span{json.get<double>("start"), json.get<double>("end")};
  require(span.length_s() > 0, "a stretch has no length");
  return span;
}

std::optional<double> clock_from_json(const Json& json, const char* key) {
  return parse_date_time(json.get_optional<std::string>(key).value_or(""));
}

constexpr std::string_view kUri = "file://";

/// JSON holds only UTF-8, so a path with other bytes is stored as a URI.
std::string path_text(const std::filesystem::path& path) {
  if (to_utf8(path.native()) == path.native()) return path.native();
  std::string uri(kUri);
  for (const unsigned char c : path.native())
    uri += c >= 0x80 || c == '%' ? fmt::format("%{:02X}", c) : std::string(1, static_cast<char>(c));
  return uri;
}

std::filesystem::path path_in(std::string_view text) {
  if (!text.starts_with(kUri)) return text;
  const auto parts = split(text.substr(kUri.size()), '%');
  std::string path(parts.front());
  for (const std::string_view part : std::span(parts).subspan(1)) {
    const std::string digits(part.substr(0, 2));
    require(digits.size() == 2 && digits.find_first_not_of("0123456789ABCDEF") == std::string::npos,
            "a path is wrong");
    path.append(1, static_cast<char>(std::stoi(digits, nullptr, 16))).append(part.substr(2));
  }
  return path;
}

Json recording_json(const Recording& recording) {
  const auto per_channel = [&](auto member) {
    return Json::array_of(recording.channels, [&](const Channel& c) { return c.*member; });
  };
  Json json = Json::object(
      {{"name", recording.name},
       {"files", Json::array_of(recording.files, path_text)},
       {"format", kFormats.at(static_cast<std::size_t>(recording.format))},
       {"fingerprint", recording.fingerprint},
       {"clock", recording.clock_s ? Json(format_date_time(*recording.clock_s)) : Json()},
       {"clip_class", kClipClasses.at(static_cast<std::size_t>(recording.clip))},
       {"stretches", Json::array_of(recording.stretches, interval_json)},
       {"channels", per_channel(&Channel::label)},
       {"sample_rates", per_channel(&Channel::rate_hz)},
       {"is_eeg", per_channel(&Channel::is_eeg)}});
  if (std::ranges::any_of(recording.channels,
                          [](const Channel& c) { return c.is_bad || !c.declared_type.empty(); })) {
    json["declared_types"] = per_channel(&Channel::declared_type);
    json["is_bad"] = per_channel(&Channel::is_bad);
  }
  if (recording.utc_offset_s) json["utc_offset"] = *recording.utc_offset_s;
  if (recording.file_span) {
    json["file_span"] = interval_json(*recording.file_span);
    json["stored_at"] = recording.stored_at_s;
  }
  return json;
}

Recording recording_from_json(const Json& json) {
  Recording recording;
  recording.name = json.get<std::string>("name");
  check_path_component(recording.name);
  for (const auto& file : json.get_vector<std::string>("files"))
    recording.files.push_back(path_in(file));
  recording.format = from_name<RecordingFormat>(kFormats, json.get<std::string>("format"));
  recording.fingerprint = json.get<std::string>("fingerprint");
  recording.clock_s = clock_from_json(json, "clock");
  recording.utc_offset_s = json.get_optional<double>("utc_offset");
  recording.clip = from_name<ClipClass>(kClipClasses, json.get<std::string>("clip_class"));
  for (const Json& stretch : json.at("stretches").items()) {
    recording.stretches.push_back(interval_from_json(stretch));
  }
  if (const Json* whole = json.find("file_span")) {
    recording.file_span = interval_from_json(*whole);
    recording.stored_at_s = json.get_vector<double>("stored_at");
    require(recording.stored_at_s.size() == recording.stretches.size(),
            "the lists of stretches differ in length");
  }
  require(!recording.files.empty() && !recording.stretches.empty(), "a recording is empty");
  const auto labels = json.get_vector<std::string>("channels");
  const auto rates = json.get_vector<double>("sample_rates");
  const auto is_eeg = json.get_vector<bool>("is_eeg");
  std::vector<std::string> types(labels.size());
  std::vector<bool> is_bad(labels.size());
  if (json.find("declared_types") != nullptr) {
    types = json.get_vector<std::string>("declared_types");
    is_bad = json.get_vector<bool>("is_bad");
  }
  require(rates.size() == labels.size() && is_eeg.size() == labels.size() &&
              types.size() == labels.size() && is_bad.size() == labels.size(),
          "the lists of channels differ in length");
  for (std::size_t i = 0; i < labels.size(); ++i) {
    recording.channels.push_back({labels[i], rates[i], is_eeg[i], types[i], is_bad[i]});
  }
  return recording;
}

}  // namespace

double Recording::recorded_s() const {
  double total = 0;
  for (const Interval& stretch : stretches) total += stretch.length_s();
  return total;
}

std::optional<double> Recording::clock_at(double time_s) const {
  return clock_s ? std::optional(*clock_s + (time_s - span().start_s)) : std::nullopt;
}

void Subject::warn(const std::string& note) {
  if (std::ranges::count(notes, note) == 0) notes.push_back(note);
  warnings.push_back(note);
}

std::size_t Subject::part_at(double time_s) const {
  return std::lower_bound(joins_s.begin(), joins_s.end(), time_s) - joins_s.begin();
}

const Recording* Subject::recording_before(double time_s) const {
  const auto found = std::partition_point(recordings.begin(), recordings.end(), [&](const auto& r) {
    return r.span().end_s + kTimeTolerance < time_s;
  });
  return found != recordings.end() && found->span().start_s < time_s ? &*found : nullptr;
}

std::optional<double> Subject::clock_at(double time_s) const {
  if (const Recording* recording = recording_before(time_s)) return recording->clock_at(time_s);
  return zero_clock_s ? std::optional(*zero_clock_s + time_s) : std::nullopt;
}

bool Subject::is_excluded(const std::string& recording) const {
  return std::any_of(excluded.begin(), excluded.end(),
                     [&](const Exclusion& exclusion) { return exclusion.name == recording; });
}

Json to_json(const std::vector<Exclusion>& exclusions) {
  return Json::array_of(exclusions, [](const Exclusion& exclusion) {
    return Json::object({{"name", exclusion.name}, {"reason", exclusion.reason}});
  });
}

std::vector<Exclusion> exclusions_from_json(const Json& json) {
  std::vector<Exclusion> exclusions;
  for (const Json& item : json.items()) {
    exclusions.push_back({item.get<std::string>("name"), item.get<std::string>("reason")});
  }
  return exclusions;
}

Json to_json(const Subject& subject) {
  const auto seizure_json = [](const Seizure& seizure) {
    return Json::object({{"onset", seizure.onset_s},
                         {"end", seizure.end_s},
                         {"recording", seizure.recording.empty() ? Json() : seizure.recording}});
  };
  Json json = Json::object({{"subject", subject.name},
                            {"person", subject.person},
                            {"synthetic", subject.synthetic},
                            {"notes", subject.notes},
                            {"excluded", to_json(subject.excluded)},
                            {"seizures", Json::array_of(subject.seizures, seizure_json)},
                            {"unknown_spacing_at", subject.joins_s},
                            {"recordings", Json::array_of(subject.recordings, recording_json)}});
  if (subject.clock != ClockKind::undecided)
    json["clock"] = kClocks.at(static_cast<std::size_t>(subject.clock));
  if (subject.zero_clock_s) json["zero_clock"] = format_date_time(*subject.zero_clock_s);
  if (subject.utc_offset_s) json["utc_offset"] = *subject.utc_offset_s;
  if (!subject.observed.empty()) json["observed"] = Json::array_of(subject.observed, interval_json);
  return json;
}

Subject subject_from_json(const Json& json) {
  Subject subject;
  subject.name = json.get<std::string>("subject");
  subject.person = json.get<std::string>("person");
  subject.synthetic = json.get<bool>("synthetic");
  subject.notes = json.get_vector<std::string>("notes");
  subject.clock =
      from_name<ClockKind>(kClocks, json.get_optional<std::string>("clock").value_or("undecided"));
  subject.zero_clock_s = clock_from_json(json, "zero_clock");
  subject.utc_offset_s = json.get_optional<double>("utc_offset");
  subject.excluded = exclusions_from_json(json.at("excluded"));
  for (const Json& item : json.at("seizures").items()) {
    const Seizure seizure{item.get<double>("onset"), item.get<double>("end"),
                          item.get_optional<std::string>("recording").value_or("")};
    require(seizure.onset_s <= seizure.end_s &&
                (subject.seizures.empty() || subject.seizures.back().end_s <= seizure.onset_s),
            "the seizures are out of order");
    subject.seizures.push_back(seizure);
  }
  subject.joins_s = json.get_vector<double>("unknown_spacing_at");
  require(std::is_sorted(subject.joins_s.begin(), subject.joins_s.end()),
          "the joins are out of order");
  for (const Json& item : json.at("recordings").items()) {
    subject.recordings.push_back(recording_from_json(item));
  }
  if (const Json* observed = json.find("observed")) {
    subject.observed.resize(observed->items().size());
    std::ranges::transform(observed->items(), subject.observed.begin(), interval_from_json);
  }
  return subject;
}

}  // namespace prodrome

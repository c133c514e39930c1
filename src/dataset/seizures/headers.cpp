#include "dataset/seizures/headers.hpp"

#include <algorithm>
#include <array>

#include "dataset/seizures/words.hpp"
#include "prodrome/formats/time_text.hpp"

namespace prodrome {
namespace {

constexpr std::string_view kOnset = " onset ueo eec ";
constexpr std::string_view kStart = " start begin beginn début debut inicio início inizio ";
constexpr std::string_view kEnd = " end stop ende fin fine fim until termination ";
constexpr std::string_view kOffset = " offset ";
constexpr std::string_view kDuration =
    " duration dur length len dauer durée duree duración duracion durata duur ";
constexpr std::string_view kTime =
    " time times timestamp clock date datum fecha uhrzeit zeit heure hora ";
constexpr std::string_view kSeizure =
    " seizure seizures sz ictal event episode anfall anfalls crise crisis ";
constexpr std::string_view kWitness =
    " eeg ieeg electrographic electrical electric clinical clin unequivocal earliest ueo eec ";
constexpr std::string_view kSubject =
    " subject subj sub patient pat pt participant case paciente paziente ";
constexpr std::string_view kFile = " file recording edf datei ";
constexpr std::string_view kPart =
    " run session ses block segment clip window record rec night part visit admission"
    " monitoring dataset entry ";
constexpr std::string_view kForeign =
    " birth dob discharge surgery implant sleep medication dose pre post preictal postictal"
    " interictal review reviewed entered created modified epilepsy last previous next ";
constexpr std::string_view kDetail =
    " age sex side zone lobe channel channels electrode electrodes contact location localization"
    " lateralization pattern state vigilance stage quality frequency hz rate amplitude score"
    " severity count ";
constexpr std::string_view kNumber = " id no nr num number code name ";
constexpr std::string_view kCount = " count counts number num no nr n total frequency anzahl ";
constexpr std::string_view kFormat = " hh mm ss dd yy yyyy ";
constexpr std::string_view kSamples = " sample samples index idx frame ";
constexpr std::string_view kFiller =
    " t on off of in at and the de la local utc gmt elapsed relative rel absolute abs is ";
constexpr std::string_view kType = " type kind category class typ ";
constexpr std::string_view kUnits =
    " ms msec millisecond milliseconds s sec secs second seconds sek m min mins minute minutes h hr"
    " hrs hour hours day days ";

bool is_known(const std::string& word) {
  constexpr std::array kLists = {kOnset,   kStart,   kEnd,    kOffset, kDuration, kTime,   kSeizure,
                                 kWitness, kSubject, kFile,   kPart,   kForeign,  kDetail, kNumber,
                                 kFormat,  kSamples, kFiller, kType,   kUnits};
  return std::ranges::any_of(kLists, [&](std::string_view list) { return is_in(word, list); });
}

/// The header's words, with "filename" and "Anfallsbeginn" taken apart.
Words known_words(std::string_view header) {
  constexpr std::size_t kLongest = 200;
  Words words;
  for (const std::string& word : words_of(header.substr(0, kLongest))) {
    std::size_t cut = is_known(word) ? word.size() : 3;
    while (cut + 2 <= word.size() && !(is_known(word.substr(0, cut)) && is_known(word.substr(cut))))
      ++cut;
    const bool is_compound = cut + 2 <= word.size();
    words.push_back(is_compound ? word.substr(0, cut) : word);
    if (is_compound) words.push_back(word.substr(cut));
  }
  return words;
}

Topic topic_of_time(const Words& words) {
  const bool is_onset = has_any(words, kOnset) || has_any(words, kStart);
  const bool is_end = has_any(words, kEnd) || has_any(words, kOffset);
  const bool is_duration = has_any(words, kDuration);
  if (is_onset ? is_end || is_duration : is_end && is_duration) return Topic::none;
  if (is_onset || words == Words{"from"} || words == Words{"von"}) return Topic::onset;
  if (is_end || words == Words{"to"} || words == Words{"bis"}) return Topic::end;
  if (is_duration) return Topic::duration;
  return has_any(words, kTime) ? Topic::time : Topic::none;
}

Topic topic_of(const Words& words) {
  const auto is_just = [&](std::string_view list, std::string_view beside = " ") {
    return has_any(words, list) && std::ranges::all_of(words, [&](const std::string& word) {
             return is_in(word, list) || is_in(word, beside) || is_in(word, kNumber);
           });
  };
  if (has_any(words, kDetail) || words == Words{"utc", "offset"}) return Topic::detail;
  if (is_just(" on tmin ", kSeizure)) return Topic::onset;
  if (is_just(" off tmax ", kSeizure)) return Topic::end;
  if (has_any(words, kType) || has_any(words, " classification ilae ")) {
    if (has_any(words, " event trial annotation ")) return Topic::event;
    if (is_just(kType)) return Topic::type;
    // The "onset type" of a seizure may be spikes.
    return has_any(words, kSeizure) || !has_any(words, kType) ? Topic::seizure_type : Topic::detail;
  }
  if (const Topic topic = topic_of_time(words); topic != Topic::none) return topic;
  if (is_just(kSubject)) return Topic::subject;
  if (is_just(kFile, " eeg path ")) return Topic::file;
  if (words == Words{"year"}) return Topic::year;
  if (words == Words{"month"}) return Topic::month;
  if (words == Words{"day"}) return Topic::day;
  if (has_any(words, kFile) || has_any(words, kPart) || has_any(words, " day ")) return Topic::part;
  if (is_just(kUnits)) return Topic::unit;
  if (has_any(words, kNumber) && !has_any(words, " event ")) return Topic::detail;
  if (is_just(" event label marker annotation ")) return Topic::event;
  if (is_just(kSeizure, " is ") || is_just(" target ")) return Topic::is_seizure;
  if (has_any(words, " exclude excluded omit ignore reject rejected false pnes uncertain "))
    return Topic::is_left_out;
  if (has_any(words, " include included use used valid confirmed verified certain epileptic "))
    return Topic::is_used;
  return has_any(words,
                 " semiology note notes comment comments remark remarks bemerkung bemerkungen ")
             ? Topic::notes
             : Topic::none;
}

void read_units(const Words& words, Hint& hint) {
  std::vector<double> units_s;
  for (const std::string& word : words) {
    if (const auto unit_s = unit_named(word)) units_s.push_back(*unit_s);
  }
  if (has_any(words, " ss ") || units_s == std::vector<double>{60, 1}) {
    if (!has_any(words, " h hh ")) hint.colon_unit_s = 1;
  } else if (has_any(words, " mm ")) {
    if (has_any(words, " h hh ")) hint.colon_unit_s = 60;
  } else if (units_s.size() == 1 && !(has_any(words, " day ") && has_any(words, kTime))) {
    hint.unit_s = units_s.front();
  }
}

}  // namespace

std::optional<double> unit_named(const std::string& word) {
  if (is_in(word, " ms msec millisecond milliseconds ")) return 1e-3;
  if (is_in(word, " s sec secs second seconds sek ")) return 1;
  if (is_in(word, " m min mins minute minutes ")) return 60;
  if (is_in(word, " h hr hrs hour hours ")) return 3600;
  return is_in(word, " day days ") ? std::optional(kSecondsPerDay) : std::nullopt;
}

Hint read_header(std::string_view header) {
  Words words = known_words(header);
  Hint hint;
  // In "End (s from the start of the file)", the rest says what the time counts from.
  const auto rest =
      std::find_if(words.begin() + (words.empty() ? 0 : 1), words.end(),
                   [](const auto& word) { return is_in(word, " from since after "); });
  const Words origin(rest, words.end());
  words.erase(rest, words.end());
  hint.topic = topic_of(words);
  hint.is_exact = words.size() == 1 || std::ranges::all_of(words, is_known);
  hint.is_of_file = has_any(words, kFile) || has_any(words, kPart);
  // "Onset in file" is the seizure's.
  if (has_any(words, kSeizure) || has_any(words, kOnset) || has_any(words, " in "))
    hint.is_of_file = false;
  hint.is_foreign = has_any(words, kForeign) || has_any(origin, kForeign) ||
                    has_any(origin, kSeizure) || has_any(origin, kOnset) ||
                    has_any(words, kSubject) ||
                    (words.size() > 1 && has_any(words, " to latency delay "));
  for (const std::string& word : words) {
    if (is_in(word, kWitness)) hint.witness += word;
  }
  hint.is_bare = hint.witness.empty() && !has_any(words, kSeizure) && !has_any(words, kOnset) &&
                 !has_any(words, kOffset);
  hint.says_onset = has_any(words, kOnset);
  hint.says_seizure = has_any(words, kSeizure);
  hint.may_count = (hint.says_seizure || has_any(words, kCount)) &&
                   std::ranges::all_of(words, [](const std::string& word) {
                     return is_in(word, kSeizure) || is_in(word, kCount) ||
                            is_in(word, " of per day daily had events ");
                   });
  hint.counts_samples = has_any(words, kSamples);
  hint.is_elapsed = has_any(words, " elapsed relative rel ") ||
                    (!origin.empty() && !has_any(origin, " midnight "));
  hint.says_date = has_any(words, " date datum fecha ") && !has_any(words, " time uhrzeit zeit ");
  hint.is_utc = has_any(words, " utc gmt ");
  // The h of "(24 h)" is no unit.
  if (header.find("24") == std::string_view::npos) read_units(words, hint);
  return hint;
}

}  // namespace prodrome

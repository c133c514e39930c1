#include "dataset/seizures/kinds.hpp"

#include <algorithm>

#include "dataset/seizures/words.hpp"
#include "prodrome/core/names.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

constexpr std::string_view kSeizure = " seizure seizures sz szr seiz ictal anfall crise crisis ";
constexpr std::string_view kOnset = " onset ueo eec ";
constexpr std::string_view kStart = " start starts started begin begins beginn on ";
constexpr std::string_view kEnd = " end ends ended ende offset stop off ";
constexpr std::string_view kWitness = " eeg clinical electrographic electrical electric ";
// In words, in the usual abbreviations, and in TUSZ's codes.
constexpr std::string_view kTypes =
    " focal generalized generalised tonic clonic atonic myoclonic absence partial aura subclinical"
    " hypermotor hyperkinetic gtc gtcs fbtc fbtcs fias fas cps sps fnsz gnsz spsz cpsz absz tnsz"
    " cnsz tcsz atsz mysz ";
constexpr std::string_view kAdjectives =
    " focal generalized generalised tonic clonic atonic myoclonic partial subclinical ictal ";
constexpr std::string_view kDetails =
    " of to simple complex bilateral secondary secondarily aware impaired awareness motor nonmotor"
    " left right temporal frontal parietal occipital lobe epileptic typical ";
constexpr std::string_view kHedges =
    " possible possibly probable probably suspected maybe questionable unclear ";
constexpr std::string_view kNoSeizure =
    " bckg background impd impedance calibration artifact artefact artifacts artefacts spike spikes"
    " ied ieds rejected discarded ";
constexpr std::string_view kCircumstances =
    " baseline slowing discharge discharges eyes blink button medication dose photic"
    " hyperventilation bad sleep asleep arousal awake wake normal rest lights montage recording ";

constexpr std::string_view kDenials =
    " pnes psychogenic nonepileptic notepileptic noseizure noseizures nonseizure notseizure"
    " notaseizure nosz seizurefree szfree nonictal falsealarm falsepositive ";
constexpr std::string_view kOtherPhases = " interictal preictal postictal ";

/// Takes out these phrases, which are written without spaces. False if there is none.
bool remove_phrases(Words& words, std::string_view phrases) {
  const std::size_t before = words.size();
  for (std::size_t first = 0; first < words.size();) {
    std::string phrase;
    std::size_t length = 0;
    for (std::size_t i = first; i < std::min(first + 3, words.size()); ++i) {
      phrase += words[i];
      if (is_in(phrase, phrases)) length = i + 1 - first;
    }
    // "Psychogenic seizure" names none.
    if (length > 0 && first + length < words.size() && is_in(words[first + length], kSeizure))
      ++length;
    const auto start = words.begin() + static_cast<std::ptrdiff_t>(first);
    words.erase(start, start + static_cast<std::ptrdiff_t>(length));
    if (length == 0) ++first;
  }
  return words.size() < before;
}

bool has_only(const Words& words, std::initializer_list<std::string_view> lists) {
  return std::ranges::all_of(words, [&](const std::string& word) {
    return std::ranges::any_of(lists, [&](std::string_view list) { return is_in(word, list); });
  });
}

EventKind as_seizure(const Words& words) {
  return {.is = has_any(words, kEnd) ? Kind::end_of_seizure : Kind::seizure,
          .is_named = has_any(words, kSeizure),
          .is_plain = has_only(words, {kSeizure, kOnset, kStart, kEnd, kWitness}),
          .has_type = has_any(words, kTypes),
          .is_adjective = has_only(words, {kAdjectives, kDetails}),
          .is_mark = has_any(words, kOnset) || has_any(words, kStart) || has_any(words, kWitness)};
}

EventKind known_kind(std::string_view text) {
  Words words = words_of(text);
  if (words.empty()) return {};
  const bool has_denial = remove_phrases(words, kDenials);
  const bool has_phase = remove_phrases(words, kOtherPhases);
  const bool is_hedged = text.find('?') != std::string_view::npos || has_any(words, kHedges);
  const bool is_named = has_any(words, kSeizure);
  const bool has_type = has_any(words, kTypes);
  if (has_denial || has_phase) {
    if (is_named || has_type || is_hedged) return {Kind::doubtful};
    return {.is = Kind::other, .denies = has_denial || words.empty()};
  }
  if (is_hedged) return {is_named || has_type ? Kind::doubtful : Kind::unknown};

  const bool is_szcore = to_lower(text).starts_with("sz") && text.find(' ') == std::string::npos;
  const bool says_no_more =
      has_only(words, {kSeizure, kOnset, kStart, kEnd, kWitness, kTypes, kDetails});
  if (is_szcore || (is_named && has_type && !has_any(words, kEnd)) ||
      (says_no_more && (is_named || has_type || has_any(words, kOnset) || has_any(words, kEnd)))) {
    return as_seizure(words);
  }
  if (is_named || to_lower(text).find("seiz") != std::string::npos) return {Kind::doubtful};
  if (has_any(words, " event episode spell attack ")) return {};
  // MNE starts the names of spans that are to be rejected in this way.
  const bool denies = has_only(words, {kNoSeizure}) || to_lower(text).starts_with("bad_");
  const bool is_other = has_any(words, kNoSeizure) || has_any(words, kCircumstances);
  return {.is = is_other ? Kind::other : Kind::unknown, .denies = denies};
}

/// "Seizure" also lists "Seizure #2", while "type 1" does not list "type 2".
bool lists(const std::string& type, std::string_view text) {
  return fold_name(type) == fold_name(text) ||
         (type.find_first_of("0123456789") == std::string::npos && !words_of(type).empty() &&
          words_of(type) == words_of(text) && text.find('?') == std::string_view::npos);
}

}  // namespace

EventKind read_kind(std::string_view text, const std::vector<std::string>& seizure_types) {
  if (seizure_types.empty()) return known_kind(text);
  if (std::ranges::any_of(seizure_types, [&](const auto& type) { return lists(type, text); }))
    return as_seizure(words_of(text));
  // An end that is not listed still closes a seizure that is open.
  return {known_kind(text).is == Kind::end_of_seizure ? Kind::end_of_seizure : Kind::other};
}

Bound read_bound(std::string_view text) {
  Words words = words_of(text);
  Bound bound{.is_start = has_any(words, kOnset) || has_any(words, kStart),
              .is_end = has_any(words, kEnd)};
  std::erase_if(words, [](const std::string& word) {
    return has_only({word}, {kOnset, kStart, kEnd});
  });
  bound.of = join(words, " ");
  return bound;
}

}  // namespace prodrome

#include "dataset/channel_labels.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "dataset/electrodes.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/dataset/channels.hpp"

namespace prodrome {
namespace {

using Words = std::set<std::string, std::less<>>;

std::string_view with_alias(std::string_view electrode) {
  static const std::map<std::string_view, std::string_view> kAliases = {
      {"T3", "T7"}, {"T4", "T8"}, {"T5", "P7"}, {"T6", "P8"}, {"01", "O1"}};
  const auto alias = kAliases.find(electrode);
  return alias == kAliases.end() ? electrode : alias->second;
}

bool is_scalp_name(std::string_view electrode) {
  return electrode_position(with_alias(electrode)).has_value();
}

bool is_reference(std::string_view part) { return part == "REF" || part == "LE"; }

std::vector<std::string> parts_of(std::string_view label) {
  std::string upper = to_upper(trim(label));
  if (upper.starts_with("EEG ")) upper.erase(0, 4);
  std::vector<std::string> parts;
  for (const std::string_view part : split(upper, '-')) {
    // Some systems pad with dots.
    parts.emplace_back(trim(part.substr(0, part.find_last_not_of(". ") + 1)));
  }
  return parts;
}

bool has_repeat_number(const std::vector<std::string>& parts) {
  return parts.size() == 3 && parse_integer(parts[2]) && is_scalp_name(parts[0]) &&
         (is_scalp_name(parts[1]) || is_reference(parts[1]));
}

std::vector<std::string> electrodes_of(std::string_view label) {
  std::vector<std::string> parts = parts_of(label);
  if (has_repeat_number(parts)) parts.pop_back();
  if (parts.size() == 2 && is_reference(parts.back())) parts.pop_back();
  return parts;
}

/// For each name without its number, the numbers that it has.
using Contacts = std::map<std::string, std::set<std::int64_t>, std::less<>>;

void add_contacts(std::string_view label, Contacts& contacts) {
  for (const std::string_view electrode : electrodes_of(label)) {
    const std::size_t digits = electrode.find_last_not_of("0123456789") + 1;
    const auto number = parse_integer(electrode.substr(digits));
    if (number && *number < 10000)
      contacts[std::string(trim(electrode.substr(0, digits)))].insert(*number);
  }
}

/// On the scalp, odd and even numbers are on opposite sides, and few montages have three in a row.
bool is_shaft(const std::string& name, const std::set<std::int64_t>& numbers) {
  return std::ranges::any_of(numbers, [&](std::int64_t n) {
    const bool temporal_ring = name == "T" && (n == 3 || n == 4);
    return !temporal_ring && numbers.contains(n + 1) && numbers.contains(n + 2);
  });
}

bool is_scalp_montage(const std::vector<const Channel*>& channels) {
  constexpr std::size_t kEnoughElectrodes = 6;
  Contacts contacts;
  Words placed;
  for (const Channel* channel : channels) {
    add_contacts(channel->label, contacts);
    for (const std::string& electrode : electrodes_of(channel->label)) {
      if (!is_scalp_name(electrode)) continue;
      if (electrode.ends_with('Z')) return true;
      placed.insert(electrode);
    }
  }
  bool has_shaft = false;
  for (const auto& [name, numbers] : contacts) {
    if (!is_shaft(name, numbers)) continue;
    has_shaft = true;
    for (const std::int64_t number : numbers) placed.erase(name + std::to_string(number));
  }
  return has_shaft ? placed.size() >= kEnoughElectrodes : !placed.empty();
}

/// Whether the label is not that of another kind of signal, unless by one of `electrodes`.
bool may_be_eeg(std::string_view label, const Words& electrodes) {
  static const Words kOthers = {
      "ABD",     "ABDO",  "ABDOMEN", "ACC",   "ACCEL",  "AIRFLOW", "AUX",   "BATTERY",  "BEAT",
      "BURSTS",  "CHEST", "CHIN",    "DC",    "DTRIG",  "ECG",     "EDA",   "EKG",      "EMG",
      "EOG",     "ERG",   "ERGO",    "ETCO",  "EVENT",  "EVENTS",  "EXG",   "FLOW",     "GSR",
      "GYRO",    "HR",    "IBI",     "LOC",   "LUC",    "LUE",     "MARK",  "MARKER",   "MK",
      "MKR",     "NASAL", "OSAT",    "PHO",   "PHOTIC", "PLET",    "PLETH", "POSITION", "PPG",
      "PULS",    "PULSE", "RAE",     "RESP",  "RLC",    "ROC",     "SAO",   "SNORE",    "SPO",
      "STATUS",  "STI",   "STIM",    "SUPPR", "SYNC",   "TEMP",    "THOR",  "THORAX",   "TRIG",
      "TRIGGER", "VNS"};
  // Nihon Kohden marks its reference and status signals with a dollar.
  if (is_dummy_label(label) || label.find('$') != std::string_view::npos) return false;
  std::string words = plain_label(label);
  std::ranges::replace_if(
      words, [](char c) { return c < 'A' || c > 'Z'; }, ' ');
  return std::ranges::none_of(split(words, ' '), [&](std::string_view word) {
    // A side may follow or come first, as in "EOGL" and "VEOG".
    static const Words kWithSides = {"ECG", "EKG", "EMG", "EOG", "EXG"};
    return !electrodes.contains(word) &&
           (kOthers.contains(word) || kWithSides.contains(word.substr(0, 3)) ||
            (word.size() == 4 && kWithSides.contains(word.substr(1))));
  });
}

/// The runs of letters and digits in a label, such as FP1 and AVG in "EEG Fp1:avg".
std::vector<std::string> tokens_of(std::string_view label) {
  std::string text = plain_label(label);
  std::ranges::replace_if(
      text, [](char c) { return (c < 'A' || c > 'Z') && (c < '0' || c > '9'); }, ' ');
  const std::vector<std::string_view> tokens = split(text, ' ');
  return {tokens.begin(), tokens.end()};
}

/// Whether a token is built like the name of a place on the head: the letters of its regions, and a
/// number or Z. That also covers the 10-5 system (FFC3H), the ears, T1 and T2, and C3P.
bool is_built_like_scalp_name(std::string_view token) {
  // The sphenoidal, nasopharyngeal, cerebellar and zygomatic electrodes.
  static const Words kSpecial = {"SP", "PG", "CB", "ZY", "ZYG"};
  // A side and a place, without a number. EPILEPSIAE's scalp montage has RS.
  static const Words kSided = {"LM", "LPA", "LS", "RM", "RPA", "RS"};
  if (kSided.contains(token)) return true;
  const std::string_view letters = token.substr(0, token.find_first_of("0123456789"));
  const bool has_number = letters.size() < token.size();
  if (!has_number && !token.ends_with('Z')) return false;
  const std::string_view regions = has_number ? letters : letters.substr(0, letters.size() - 1);
  return is_scalp_name(token) || kSpecial.contains(regions) ||
         (!regions.empty() && regions.size() <= 3 &&
          regions.find_first_not_of("ACFIMNOPT") == std::string_view::npos);
}

/// Vendors' words for their other inputs have no end, but electrodes are named in only two ways: by
/// a place on the scalp, or as numbered contacts. Where most channels are, the rest are no EEG.
void leave_out_strangers(std::vector<Channel>& channels, const Contacts& contacts, bool on_scalp) {
  constexpr std::size_t kEnoughElectrodes = 8;
  const auto is_placed = [](const Channel& channel) {
    return std::ranges::any_of(tokens_of(channel.label), is_built_like_scalp_name);
  };
  const auto is_contact = [&](const Channel& channel, bool unless_spare) {
    // Nihon Kohden, ANT and BioSemi number their spare inputs like this.
    static const Words kSpare = {"X", "BP", "BIP", "ANA"};
    Contacts own;
    add_contacts(channel.label, own);
    return std::ranges::any_of(own, [&](const auto& entry) {
      const std::string& name = entry.first;
      return contacts.at(name).size() > 1 &&
             !(unless_spare && kSpare.contains(name.substr(name.rfind(' ') + 1)));
    });
  };
  // Beside depth electrodes, X1 to X8 can be one more.
  const bool only_scalp = on_scalp && std::ranges::none_of(channels, [&](const Channel& channel) {
                            return channel.is_eeg && !is_placed(channel) &&
                                   is_contact(channel, true) &&
                                   !parse_integer(plain_label(channel.label));
                          });
  std::size_t named = 0;
  std::vector<Channel*> strangers;
  for (Channel& channel : channels) {
    if (!channel.is_eeg) continue;
    const bool has_number = channel.label.find_first_of("0123456789") != std::string::npos;
    if (is_placed(channel) || (only_scalp ? is_contact(channel, true) : has_number)) {
      ++named;
    } else {
      strangers.push_back(&channel);
    }
  }
  if (named < kEnoughElectrodes || named <= strangers.size()) return;
  for (Channel* channel : strangers) channel->is_eeg = false;
}

}  // namespace

std::string plain_label(std::string_view label) { return join(electrodes_of(label), "-"); }

std::string canonical_label(std::string_view label) {
  std::vector<std::string> parts = electrodes_of(label);
  for (std::string& part : parts) part = std::string(with_alias(part));
  return join(parts, "-");
}

bool is_dummy_label(std::string_view label) { return parts_of(label).front().empty(); }

bool is_standard(std::string_view spelled) {
  return electrode_position(spelled.substr(0, spelled.find('-'))).has_value();
}

bool repeats(std::string_view a, std::string_view b) {
  const auto unnumbered = [](std::string_view label) {
    return has_repeat_number(parts_of(label)) ? label.substr(0, label.rfind('-')) : label;
  };
  return unnumbered(a) == unnumbered(b);
}

bool looks_like_eeg(std::string_view label) { return may_be_eeg(label, {}); }

void guess_from_labels(std::vector<Channel>& channels) {
  Contacts contacts;
  for (Channel& channel : channels) {
    add_contacts(channel.label, contacts);
    channel.is_eeg = looks_like_eeg(channel.label);
  }
  const bool on_scalp = Spelling(channels).on_scalp();
  const std::size_t fewest = on_scalp ? 3 : 2;
  Words electrodes;
  for (const auto& [name, numbers] : contacts) {
    // The names that surgeons give to electrodes too. "POL " may stand in front.
    static const Words kBoth = {"ACC", "EDA", "HR",  "LOC", "LUC", "LUE",
                                "PHO", "PPG", "RAE", "RLC", "ROC", "TEMP"};
    std::string word = name.substr(name.rfind(' ') + 1);
    std::erase_if(word, [](char c) { return c < 'A' || c > 'Z'; });
    if (kBoth.contains(word) && numbers.size() >= fewest) electrodes.insert(word);
  }
  for (Channel& channel : channels) channel.is_eeg = may_be_eeg(channel.label, electrodes);
  leave_out_strangers(channels, contacts, on_scalp);
}

Spelling::Spelling(const std::vector<Channel>& channels) {
  std::vector<const Channel*> candidates;
  Words plain;
  Words aliased;
  for (const Channel& channel : channels) {
    if ((!channel.is_eeg && !channel.is_bad) || channel.is_intracranial()) continue;
    candidates.push_back(&channel);
    plain.insert(plain_label(channel.label));
    aliased.insert(canonical_label(channel.label));
  }
  on_scalp_ = is_scalp_montage(candidates);
  has_aliases_ = on_scalp_ && plain.size() == aliased.size();
}

std::string Spelling::of(std::string_view label) const {
  return has_aliases_ ? canonical_label(label) : plain_label(label);
}

std::string Spelling::of(const Channel& channel) const {
  return channel.is_intracranial() ? plain_label(channel.label) : of(channel.label);
}

std::vector<Lead> leads_of(const std::vector<Channel>& channels) {
  const Spelling spelling(channels);
  std::vector<Lead> leads;
  Words seen;
  for (std::size_t i = 0; i < channels.size(); ++i) {
    const std::string label = spelling.of(channels[i]);
    if (!channels[i].is_eeg || !seen.insert(label).second) continue;
    const auto parts = split(label, '-');
    // In "LA-1" the hyphen is part of one contact's name.
    if (parts.size() == 2 && !parse_integer(parts[1])) {
      leads.push_back({i, std::string(parts[0]), std::string(parts[1])});
    } else if (parts.size() == 1) {
      // Linked ears are another reference than the amplifier's, so the two do not cancel.
      const bool linked_ears = to_upper(trim(channels[i].label)).ends_with("-LE");
      leads.push_back({i, label, linked_ears ? "(ears)" : "(reference)"});
    }
  }
  return leads;
}

}  // namespace prodrome

#include "dataset/electrodes.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <set>

#include "prodrome/core/text.hpp"
#include "prodrome/dataset/channels.hpp"

namespace prodrome {
namespace {

/// `polar` is from the vertex and `azimuth` from the nose to the right, both in degrees.
Position on_sphere(double polar, double azimuth) {
  const double theta = polar * std::numbers::pi / 180;
  const double phi = azimuth * std::numbers::pi / 180;
  return {std::sin(theta) * std::sin(phi), std::sin(theta) * std::cos(phi), std::cos(theta)};
}

/// The point `share` of the way from `middle`, on the midline, to `end`, on the equator, along the
/// circle that also passes through `end`'s mirror image.
Position along_row(const Position& middle, const Position& end, double share) {
  const double dy = middle[1] - end[1];
  const double dz = middle[2] - end[2];
  const double height = std::hypot(dy, dz);
  const double radius = (height * height + end[0] * end[0]) / (2 * height);
  const double angle = share * std::atan2(end[0], radius - height);
  const double drop = radius * (1 - std::cos(angle)) / height;
  return {radius * std::sin(angle), middle[1] - drop * dy, middle[2] - drop * dz};
}

// Oostenveld and Praamstra 2001, with Fpz, T7, Oz and T8 on the equator.
std::map<std::string, Position, std::less<>> build_positions() {
  struct Row {
    std::string inner;
    std::string outer;
  };
  const std::vector<Row> rows = {{"AF", "AF"}, {"F", "F"}, {"FC", "FT"}, {"C", "T"},
                                 {"CP", "TP"}, {"P", "P"}, {"PO", "PO"}};
  std::map<std::string, Position, std::less<>> positions = {
      {"FPZ", on_sphere(90, 0)}, {"OZ", on_sphere(90, 180)}, {"IZ", on_sphere(112.5, 180)}};
  const auto add_pair = [&](const std::string& row, int right_number, Position right) {
    positions[row + std::to_string(right_number)] = right;
    positions[row + std::to_string(right_number - 1)] = {-right[0], right[1], right[2]};
  };
  add_pair("FP", 2, on_sphere(90, 18));
  add_pair("O", 2, on_sphere(90, 162));
  double step = 0;
  for (const Row& row : rows) {
    const double azimuth = 36 + 18 * step;
    const Position middle = on_sphere(67.5 - 22.5 * step++, 0);
    const Position end = on_sphere(90, azimuth);
    positions[row.inner + "Z"] = middle;
    for (int i = 1; i <= 3; ++i) add_pair(row.inner, 2 * i, along_row(middle, end, i / 4.0));
    add_pair(row.outer, 8, end);
    add_pair(row.outer, 10, on_sphere(112.5, azimuth));
  }
  return positions;
}

}  // namespace

std::optional<Position> electrode_position(std::string_view electrode) {
  static const auto positions = build_positions();
  const auto found = positions.find(electrode);
  return found == positions.end() ? std::nullopt : std::optional(found->second);
}

std::string canonical_label(std::string_view label) {
  static const std::map<std::string, std::string, std::less<>> kAliases = {
      {"T3", "T7"}, {"T4", "T8"}, {"T5", "P7"}, {"T6", "P8"}, {"01", "O1"}};
  std::string upper = to_upper(trim(label));
  if (upper.starts_with("EEG ")) upper.erase(0, 4);
  std::vector<std::string> parts;
  for (std::string_view part : split(upper, '-')) {
    part = trim(part.substr(0, part.find_last_not_of(". ") + 1));  // some systems pad with dots
    const auto alias = kAliases.find(part);
    parts.emplace_back(alias == kAliases.end() ? part : alias->second);
  }
  // MNE tells two channels with one label apart as "T8-P8-0" and "T8-P8-1".
  if (parts.size() == 3 && parse_integer(parts.back())) parts.pop_back();
  if (parts.size() == 2 && (parts.back() == "REF" || parts.back() == "LE")) parts.pop_back();
  return join(parts, "-");
}

bool looks_like_eeg(std::string_view label) {
  static const std::set<std::string, std::less<>> kOthers = {
      "ABD",  "ABDO",   "AIRFLOW", "CHEST", "CHIN",   "DC",     "ECG",   "EKG",   "EMG",
      "EOG",  "EVENT",  "EVENTS",  "EXG",   "FLOW",   "HEOG",   "HR",    "LOC",   "LUE",
      "MARK", "MARKER", "MK",      "OSAT",  "PHOTIC", "PLET",   "PLETH", "PULSE", "RAE",
      "RESP", "ROC",    "SAO",     "SNORE", "SPO",    "STATUS", "STI",   "STIM",  "TEMP",
      "THOR", "TRIG",   "TRIGGER", "VEOG",  "VNS"};
  std::string words = canonical_label(label);
  if (words.empty() || words.starts_with('-')) return false;
  std::replace_if(
      words.begin(), words.end(), [](char c) { return c < 'A' || c > 'Z'; }, ' ');
  const auto parts = split(words, ' ');
  return std::none_of(parts.begin(), parts.end(), [](std::string_view word) {
    // A side may follow, as in "EOGL".
    return kOthers.contains(word) || (word.starts_with('E') && kOthers.contains(word.substr(0, 3)));
  });
}

std::vector<Lead> leads_of(const std::vector<Channel>& channels) {
  std::vector<Lead> leads;
  std::set<std::string> seen;
  for (std::size_t i = 0; i < channels.size(); ++i) {
    const std::string label = canonical_label(channels[i].label);
    if (!channels[i].is_eeg || !seen.insert(label).second) continue;
    const auto parts = split(label, '-');
    if (parts.size() == 2) {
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

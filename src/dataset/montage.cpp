#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "dataset/electrodes.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/dataset/channels.hpp"

namespace prodrome {
namespace {

std::vector<std::string> labels_of(const Recording& recording) {
  std::vector<std::string> labels;
  for (const Channel& channel : recording.channels) labels.push_back(channel.label);
  return labels;
}

/// The EEG channels that every recording has or can derive, in the order they first appear.
std::vector<std::string> shared_channels(const Subject& subject) {
  std::map<std::vector<std::string>, const Recording*> layouts;
  std::vector<std::string> candidates;
  std::set<std::string> seen;
  for (const Recording& recording : subject.recordings) {
    if (!layouts.emplace(labels_of(recording), &recording).second) continue;
    for (const Channel& channel : recording.channels) {
      const std::string label = canonical_label(channel.label);
      if (!channel.is_eeg || !seen.insert(label).second) continue;
      const bool standard = electrode_position(label.substr(0, label.find('-'))).has_value();
      candidates.push_back(standard ? label : channel.label);
    }
  }
  std::erase_if(candidates, [&](const std::string& label) {
    return std::any_of(layouts.begin(), layouts.end(), [&](const auto& layout) {
      return !derive_channel(layout.second->channels, label);
    });
  });
  return candidates;
}

/// What one layout of channels gives of the wanted ones.
struct Attempt {
  std::vector<Derivation> derivations;
  std::vector<std::string> derived;
  std::vector<std::string> interpolated;
  std::vector<std::string> missing;
};

Attempt attempt(const Recording& recording, const std::vector<std::string>& wanted,
                bool interpolate) {
  Attempt result;
  for (const std::string& label : wanted) {
    auto derivation = derive_channel(recording.channels, label);
    if (derivation && (derivation->terms.size() > 1 || derivation->terms[0].weight != 1)) {
      result.derived.push_back(label);
    } else if (!derivation && interpolate) {
      derivation = interpolate_channel(recording.channels, label);
      if (derivation) result.interpolated.push_back(label);
    }
    if (!derivation) result.missing.push_back(label);
    result.derivations.push_back(derivation.value_or(Derivation()));
  }
  return result;
}

void choose_rate(Subject& subject, const DatasetOptions& options, Montage& montage) {
  std::map<double, double> seconds_at;
  for (std::size_t r = 0; r < subject.recordings.size(); ++r) {
    const Recording& recording = subject.recordings[r];
    for (const Derivation& derivation : montage.derivations[r]) {
      for (const auto& term : derivation.terms) {
        seconds_at[recording.channels[term.channel].rate_hz] += recording.recorded_s();
      }
    }
  }
  double most_s = 0;
  for (const auto& [rate_hz, total_s] : seconds_at) {
    if (total_s >= most_s) std::tie(montage.rate_hz, most_s) = std::tie(rate_hz, total_s);
  }
  montage.rate_hz = options.rate_hz.value_or(montage.rate_hz);
  for (const auto& [rate_hz, total_s] : seconds_at) {
    if (same_rate(rate_hz, montage.rate_hz)) continue;
    if (!montage.lowest_resampled_hz) montage.lowest_resampled_hz = rate_hz;
    subject.notes.push_back(
        fmt::format("channels at {:.9g} Hz are resampled to {:.9g} Hz", rate_hz, montage.rate_hz));
  }
}

}  // namespace

bool same_rate(double a_hz, double b_hz) { return std::abs(a_hz - b_hz) <= 1e-9 * a_hz; }

void DatasetOptions::declare(Options& options) {
  options.add("subjects", subjects, "The subjects to use; all if empty. --subject overrides it.");
  options.add("exclude", exclude, "Recordings to leave out, by file name without the extension.");
  options.add("channels", channels,
              "Channel labels; if empty, the EEG channels that all of a subject's recordings have "
              "or can derive.");
  options.add_enum("missing_channels", missing_channels, {"fail", "skip", "interpolate"},
                   "What to do with a recording that cannot give a channel exactly.");
  options
      .add("rate_hz", rate_hz,
           "The rate that all channels are brought to; if null, the subject's commonest.")
      .at_least(1)
      .at_most(1e6);
  options.add("features_are_causal", features_are_causal,
              "Declares that no label and no later sample went into imported features, also not "
              "through scaling or selection. Otherwise they get the flag unknown_provenance.");
  options.check([this] {
    std::set<std::string> seen;
    for (const std::string& label : channels) {
      if (!seen.insert(canonical_label(label)).second) {
        throw UsageError(fmt::format("the channel {} is listed twice", quote(label)), "Keep one.");
      }
    }
  });
}

Montage choose_montage(Subject& subject, const DatasetOptions& options) {
  std::erase_if(subject.recordings, [&](const Recording& recording) {
    const auto& names = options.exclude;
    if (std::find(names.begin(), names.end(), recording.name) == names.end()) return false;
    subject.excluded.push_back({recording.name, "dataset.exclude lists it"});
    return true;
  });

  Montage montage;
  montage.channels = options.channels.empty() ? shared_channels(subject) : options.channels;
  std::map<std::vector<std::string>, Attempt> attempts;
  std::vector<Recording> kept;
  for (const Recording& recording : subject.recordings) {
    auto [entry, is_new] = attempts.try_emplace(labels_of(recording));
    Attempt& result = entry->second;
    if (is_new) {
      result = attempt(recording, montage.channels,
                       options.missing_channels == MissingChannels::interpolate);
    }
    if (!result.missing.empty()) {
      const std::string cause = "it has no channel " + join(result.missing);
      if (options.missing_channels != MissingChannels::skip) {
        throw Error(recording.files.front().string(),
                    fmt::format("{}; it has {}", cause, join(entry->first)),
                    options.missing_channels == MissingChannels::fail
                        ? R"(Change dataset.channels, or set dataset.missing_channels to "skip" )"
                          R"(or "interpolate".)"
                        : "Change dataset.channels: interpolation needs eight 10-10 electrodes.");
      }
      subject.excluded.push_back({recording.name, cause});
      continue;
    }
    const auto note = [&](const char* how, const std::vector<std::string>& labels) {
      if (labels.empty()) return;
      subject.notes.push_back(fmt::format("{}: {}: {}", recording.name, how, join(labels)));
    };
    note("derived exactly", result.derived);
    note("interpolated", result.interpolated);
    montage.derivations.push_back(result.derivations);
    kept.push_back(recording);
  }
  subject.recordings = std::move(kept);
  choose_rate(subject, options, montage);
  return montage;
}

}  // namespace prodrome

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "dataset/channel_labels.hpp"
#include "dataset/placement.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/dataset/channels.hpp"

namespace prodrome {
namespace {

/// Recordings that have the same channels, declared in the same way.
struct Group {
  std::vector<const Recording*> recordings;
  double recorded_s = 0;

  [[nodiscard]] const std::vector<Channel>& channels() const {
    return recordings.front()->channels;
  }
};

/// In the order in which they first appear.
std::vector<Group> groups_of(const Subject& subject) {
  const auto same = [](const Channel& a, const Channel& b) {
    return std::tie(a.label, a.is_eeg, a.declared_type, a.is_bad) ==
           std::tie(b.label, b.is_eeg, b.declared_type, b.is_bad);
  };
  std::vector<Group> groups;
  for (const Recording& recording : subject.recordings) {
    auto group = std::ranges::find_if(groups, [&](const Group& other) {
      return std::ranges::equal(other.channels(), recording.channels, same);
    });
    if (group == groups.end()) group = groups.emplace(groups.end());
    group->recordings.push_back(&recording);
    group->recorded_s += recording.recorded_s();
  }
  return groups;
}

std::string some_of(const std::vector<std::string>& names) {
  constexpr std::size_t kShown = 3;
  if (names.size() <= kShown + 1) return join(names);
  return fmt::format("{} and {} more", join(std::span(names).first(kShown)), names.size() - kShown);
}

bool uses(const Derivation& derivation, const std::vector<Channel>& channels, bool Channel::*flag,
          bool value) {
  return std::ranges::any_of(derivation.terms, [&](const Derivation::Term& term) {
    return channels[term.channel].*flag == value;
  });
}

/// The recorded channel that it is, if it is no more than that.
std::optional<std::size_t> sole_channel(const Derivation& derivation) {
  const auto& terms = derivation.terms;
  return terms.size() == 1 && terms[0].weight == 1 ? std::optional(terms[0].channel) : std::nullopt;
}

/// The recordings that cannot give the channel from their EEG.
Group lacking(const std::vector<Group>& groups, const std::string& label) {
  Group found;
  for (const Group& group : groups) {
    const auto derivation = derive_channel(group.channels(), label);
    if (derivation && !uses(*derivation, group.channels(), &Channel::is_eeg, false)) continue;
    found.recordings.insert(found.recordings.end(), group.recordings.begin(),
                            group.recordings.end());
    found.recorded_s += group.recorded_s;
  }
  return found;
}

std::string names_of(const Group& group) {
  std::vector<std::string> names;
  names.reserve(group.recordings.size());
  for (const Recording* recording : group.recordings) names.push_back(recording->name);
  return some_of(names);
}

/// A name for each EEG channel of any recording, in the order in which they first appear.
std::vector<std::string> candidates_of(const std::vector<Group>& groups) {
  std::vector<std::string> candidates;
  std::set<std::string> seen;
  for (const Group& group : groups) {
    const Spelling spelling(group.channels());
    std::map<std::string, std::vector<std::string_view>> alike;
    for (const Channel& channel : group.channels()) {
      if (channel.is_eeg) alike[spelling.of(channel)].push_back(channel.label);
    }
    for (const Channel& channel : group.channels()) {
      if (!channel.is_eeg) continue;
      const std::string spelled = spelling.of(channel);
      // Different channels that are spelled alike, as C3-REF and C3-LE are, keep their own labels.
      const bool is_alone = std::ranges::all_of(
          alike[spelled], [&](std::string_view other) { return repeats(other, channel.label); });
      if (!seen.insert(is_alone ? spelled : channel.label).second) continue;
      candidates.push_back(is_alone && is_standard(spelled) ? spelled : channel.label);
    }
  }
  return candidates;
}

/// The EEG channels that every recording has or can derive. It warns of those that most of the
/// time has.
std::vector<std::string> shared_channels(const std::vector<Group>& groups, Subject& subject) {
  double total_s = 0;
  for (const Group& group : groups) total_s += group.recorded_s;
  std::vector<std::string> shared;
  std::map<std::string, std::vector<std::string>> lost_to;
  std::set<std::pair<const Group*, std::size_t>> taken;
  for (const std::string& label : candidates_of(groups)) {
    if (const Group without = lacking(groups, label); !without.recordings.empty()) {
      if (without.recorded_s <= total_s / 2) lost_to[names_of(without)].push_back(label);
      continue;
    }
    bool is_new = true;
    for (const Group& group : groups) {
      const auto channel = sole_channel(derive_channel(group.channels(), label).value());
      is_new = is_new && (!channel || taken.emplace(&group, *channel).second);
    }
    if (is_new) shared.push_back(label);
  }
  for (const auto& [recordings, labels] : lost_to) {
    subject.warn(fmt::format(
        "{} channels ({}) are left out only because they are absent or unusable in {}; to keep "
        "them, list those recordings in dataset.exclude",
        labels.size(), some_of(labels), recordings));
  }
  return shared;
}

/// What one group of recordings gives of the wanted channels.
struct Attempt {
  std::vector<Derivation> derivations;
  std::vector<std::string> derived;
  std::vector<std::string> interpolated;
  std::vector<std::string> bad;
  std::vector<std::string> missing;
};

Attempt attempt(const std::vector<Channel>& channels, const std::vector<std::string>& wanted,
                MissingChannels missing) {
  Attempt result;
  std::map<std::size_t, std::string> taken;
  for (const std::string& label : wanted) {
    auto derivation = derive_channel(channels, label);
    if (derivation && uses(*derivation, channels, &Channel::is_bad, true)) {
      missing == MissingChannels::fail ? result.bad.push_back(label) : derivation.reset();
    }
    if (const auto channel = derivation ? sole_channel(*derivation) : std::nullopt) {
      if (!taken.emplace(*channel, label).second) {
        throw UsageError(
            "dataset.channels",
            fmt::format("the channel {} is listed twice, as {} and {}",
                        quote(channels[*channel].label), quote(taken[*channel]), quote(label)),
            "Keep one.");
      }
    } else if (derivation) {
      result.derived.push_back(label);
    } else if (missing == MissingChannels::interpolate) {
      derivation = interpolate_channel(channels, label);
      if (derivation) result.interpolated.push_back(label);
    }
    if (!derivation) result.missing.push_back(label);
    result.derivations.push_back(derivation.value_or(Derivation()));
  }
  return result;
}

[[noreturn]] void fail_for_channels(const Recording& recording, const std::string& cause,
                                    MissingChannels missing) {
  std::vector<std::string> labels;
  labels.reserve(recording.channels.size());
  for (const Channel& channel : recording.channels) labels.push_back(channel.label);
  throw Error(recording.files.front().string(), fmt::format("{}; it has {}", cause, join(labels)),
              missing == MissingChannels::fail
                  ? R"(Change dataset.channels, or set dataset.missing_channels to "skip" )"
                    R"(or "interpolate".)"
                  : "Change dataset.channels: interpolation needs eight 10-10 electrodes.");
}

std::string why_left_out(const std::vector<Group>& groups, const Group& group, std::size_t index,
                         const DatasetOptions& options) {
  const Channel& channel = group.channels()[index];
  if (channel.is_bad) return "the dataset marks it as bad";
  if (is_dummy_label(channel.label)) return "it is a dummy";
  if (!channel.is_eeg) {
    return channel.declared_type.empty() ? "its label, unit or range is not that of EEG"
                                         : "the dataset declares it as " + channel.declared_type;
  }
  if (std::ranges::any_of(std::span(group.channels()).first(index),
                          [&](const Channel& c) { return repeats(c.label, channel.label); })) {
    return "it repeats an earlier channel's label";
  }
  if (!options.channels.empty()) return "dataset.channels does not list it";
  const Group without = lacking(groups, channel.label);
  return without.recordings.empty() ? "the other recordings do not tell it from another channel"
                                    : "it is absent or unusable in " + names_of(without);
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

Montage choose_montage(Subject& subject, const DatasetOptions& options) {
  leave_out_excluded(subject, options);
  const std::vector<Group> groups = groups_of(subject);
  Montage montage;
  montage.channels = options.channels.empty() ? shared_channels(groups, subject) : options.channels;
  std::vector<Attempt> attempts;
  std::map<const Recording*, std::size_t> group_of;
  for (const Group& group : groups) {
    for (const Recording* recording : group.recordings) group_of[recording] = attempts.size();
    attempts.push_back(attempt(group.channels(), montage.channels, options.missing_channels));
    if (attempts.back().bad.empty()) continue;
    subject.warn(fmt::format("dataset.channels lists {}, which the dataset marks as bad in {}",
                             join(attempts.back().bad), names_of(group)));
  }

  std::vector<Recording> kept;
  for (const Recording& recording : subject.recordings) {
    const Attempt& result = attempts[group_of[&recording]];
    if (!result.missing.empty()) {
      const std::string cause = "it has no channel " + join(result.missing);
      if (options.missing_channels != MissingChannels::skip)
        fail_for_channels(recording, cause, options.missing_channels);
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

std::vector<Exclusion> channels_left_out(const Subject& subject,
                                         const std::vector<std::string>& used,
                                         const DatasetOptions& options) {
  const std::vector<Group> groups = groups_of(subject);
  std::vector<Exclusion> left_out;
  std::set<std::pair<std::string, std::string>> listed;
  for (const Group& group : groups) {
    std::vector<bool> is_used(group.channels().size());
    for (const Derivation& derivation :
         attempt(group.channels(), used, options.missing_channels).derivations) {
      for (const Derivation::Term& term : derivation.terms) is_used[term.channel] = true;
    }
    for (std::size_t c = 0; c < is_used.size(); ++c) {
      if (is_used[c]) continue;
      Exclusion item{group.channels()[c].label, why_left_out(groups, group, c, options)};
      if (listed.emplace(item.name, item.reason).second) left_out.push_back(std::move(item));
    }
  }
  return left_out;
}

}  // namespace prodrome

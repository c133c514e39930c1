#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "prodrome/dataset/options.hpp"
#include "prodrome/dataset/subject.hpp"

namespace prodrome {

/// The spelling by which scalp labels are compared: in capitals, without "EEG ", "-REF" or "-LE",
/// and with T3, T4, T5, T6 and 01 as T7, T8, P7, P8 and O1.
std::string canonical_label(std::string_view label);
/// False for the labels of dummy channels, and of ECG, EOG, stimulators and the like.
bool looks_like_eeg(std::string_view label);

/// A wanted channel as a weighted sum of a recording's own.
struct Derivation {
  struct Term {
    std::size_t channel = 0;
    double weight = 1;
  };
  std::vector<Term> terms;
};

/// The channel itself, or for a pair A-B the exact sum of channels that leads from A to B.
std::optional<Derivation> derive_channel(const std::vector<Channel>& channels,
                                         std::string_view wanted);
/// An estimate by spherical splines (Perrin et al. 1989), if the wanted electrodes and at least
/// eight of the recorded ones have 10-10 positions.
std::optional<Derivation> interpolate_channel(const std::vector<Channel>& channels,
                                              std::string_view wanted);

/// Whether two rates are one rate, written with more or fewer digits.
bool same_rate(double a_hz, double b_hz);

/// How one subject's recordings all give the same channels at the same rate.
struct Montage {
  std::vector<std::string> channels;
  double rate_hz = 0;
  /// For each recording, one for each channel.
  std::vector<std::vector<Derivation>> derivations;
  /// The lowest rate among channels that have to be resampled, if any do.
  std::optional<double> lowest_resampled_hz;
};

/// Works out the montage. Recordings that the options leave out move to `subject.excluded`, and
/// what is derived, interpolated or resampled goes into its notes. Throws if a channel is absent
/// and the options say to fail. The montage is empty if the recordings share no EEG channel.
Montage choose_montage(Subject& subject, const DatasetOptions& options);

/// The labels of the subject's recordings that give nothing to the channels `used`, and why.
std::vector<Exclusion> channels_left_out(const Subject& subject,
                                         const std::vector<std::string>& used,
                                         const DatasetOptions& options);

}  // namespace prodrome

// The signal `raw`: a recording's samples, brought to the montage's channels and rate.
#pragma once

#include <vector>

#include "prodrome/dataset/channels.hpp"
#include "prodrome/dataset/samples.hpp"
#include "prodrome/signal/step.hpp"

namespace prodrome {

/// Fills `block`, which has a row for each derivation, from the recorded channels in `sources`.
void combine_channels(const std::vector<Derivation>& derivations,
                      const std::vector<const float*>& sources, Matrix& block);

/// How far bringing the channels to one rate looks around a sample.
Reach resampling_reach(const Montage& montage);

/// Feeds one stretch to `sink` and finishes it. Returns its dropouts: the times, from its start, in
/// which every channel stands still.
std::vector<Interval> feed_raw(const Recording& recording, const SampleReader& reader,
                               std::size_t stretch, const std::vector<Derivation>& derivations,
                               double rate_hz, SignalSink& sink);

}  // namespace prodrome

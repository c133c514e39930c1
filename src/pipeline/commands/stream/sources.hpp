// Where a stream's samples come from.
#pragma once

#include "pipeline/recordings/signal_source.hpp"
#include "prodrome/pipeline/stream.hpp"

namespace prodrome {

/// Opens the sink for a stretch of raw signal that starts at this time. The source finishes it.
using StretchOpener = std::function<std::unique_ptr<SignalSink>(double start_s)>;

/// Throws UsageError if the options cannot give the signal `raw`.
void check_live_input(const LiveInput& input, const SignalShape& raw, MissingChannels missing);
/// Feeds whatever has arrived before it waits for more, until the input ends.
void feed_live_input(const LiveInput& input, const SignalShape& raw, MissingChannels missing,
                     const StretchOpener& open);

/// Feeds every stretch in chunks of that many samples, at `speed` if that is given.
void feed_replay(const SubjectSignals& source, std::size_t chunk, std::optional<double> speed,
                 const StretchOpener& open);

}  // namespace prodrome

#pragma once

#include <functional>
#include <optional>

#include "prodrome/pipeline/stages.hpp"

namespace prodrome {

enum class SampleFormat { text, float32 };

/// Samples that arrive on a pipe, a socket or a file.
struct LiveInput {
  int descriptor = 0;
  SampleFormat format = SampleFormat::text;
  /// The names of its columns. Without them or a header, they are the model's channels in order.
  std::vector<std::string> channels;
  /// If given, it must be the model's.
  std::optional<double> rate_hz;
  /// As in DataOptions.
  bool allow_external = false;
};

/// One subject's recordings, played as if they were arriving.
struct Replay {
  DataOptions data;
  /// Samples per channel that arrive at a time. It changes no output.
  std::optional<std::size_t> chunk;
  /// Seconds of signal per second; as fast as possible if not given.
  std::optional<double> speed;
};

/// Receives each line of docs/stream.md as soon as it is due.
using StreamOutput = std::function<void(const Json& line)>;

/// Scores samples with a model file until they end. `settings` may change the model's `dataset`
/// section. Throws UsageError for a model that cannot run live.
void stream(const std::filesystem::path& model, const std::vector<std::string>& settings,
            const LiveInput& input, const StreamOutput& output);
void stream(const std::filesystem::path& model, const std::vector<std::string>& settings,
            const Replay& replay, const StreamOutput& output);

}  // namespace prodrome

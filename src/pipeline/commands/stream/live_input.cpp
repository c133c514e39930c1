#include <fmt/core.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstring>

#include "pipeline/commands/stream/input_columns.hpp"
#include "pipeline/commands/stream/sources.hpp"
#include "pipeline/recordings/raw_signal.hpp"
#include "prodrome/core/log.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/formats/sample_rows.hpp"

namespace prodrome {
namespace {

constexpr std::size_t kReadBytes = 1U << 16U;
/// The most samples that are gathered while more keep coming. Several windows at once are cheaper.
constexpr std::size_t kGatheredSamples = 1U << 14U;

/// Whether a read would return within `timeout_ms`; -1 waits until it would.
bool is_ready(int descriptor, int timeout_ms) {
  pollfd request{descriptor, POLLIN, 0};
  return poll(&request, 1, timeout_ms) > 0;
}

/// Waits for some bytes. There are none only at the end.
std::string_view read_some(int descriptor, std::string& buffer) {
  for (;;) {
    const ssize_t count = read(descriptor, buffer.data(), buffer.size());
    if (count >= 0) return {buffer.data(), static_cast<std::size_t>(count)};
    if (errno != EAGAIN && errno != EINTR) throw Error(std::strerror(errno), "Check its source.");
    is_ready(descriptor, -1);
  }
}

/// Turns rows into stretches of the raw signal.
class RowFeeder {
 public:
  RowFeeder(const LiveInput& input, const SignalShape& raw, MissingChannels missing,
            const StretchOpener& open)
      : input_(input), raw_(raw), missing_(missing), open_(open) {}

  /// Reads the present row. Nothing of a bad one is passed on.
  void read(SampleRows& row) {
    if (is_empty()) choose_columns(row);
    if (columns_.time) {
      const double time_s = row.value(*columns_.time);
      after_gap_ = !continues(row, time_s);
      time_s_ = time_s;
    }
    for (std::size_t i = 0; i < sample_.size(); ++i) {
      sample_[i] = static_cast<float>(row.value(columns_.used[i]));
      if (std::isfinite(sample_[i])) continue;
      sample_[i] = 0;
      if (std::exchange(warned_, true)) continue;
      log_warning(fmt::format("{}, column {}: values that are not finite are taken as 0",
                              row.place(), columns_.used[i] + 1));
    }
  }

  /// Adds the row that was read to its stretch.
  void add() {
    if (after_gap_) finish();
    if (!sink_) {
      sink_ = open_(time_s_);
      start_s_ = time_s_;
      samples_ = 0;
    }
    std::ranges::copy(sample_, gathered_.row(count_).begin());
    ++samples_;
    if (++count_ == gathered_.rows()) flush();
  }

  void flush() {
    if (count_ == 0) return;
    transpose(gathered_.view().slice_rows(0, std::exchange(count_, 0)), recorded_);
    std::vector<const float*> sources(columns_.used.back() + 1);
    for (std::size_t i = 0; i < columns_.used.size(); ++i) {
      sources[columns_.used[i]] = recorded_.row(i).data();
    }
    block_.reshape(raw_.channels.size(), recorded_.columns());
    combine_channels(columns_.derivations, sources, block_);
    sink_->push(block_.view());
  }

  /// Ends the present stretch.
  void finish() {
    flush();
    if (sink_) std::exchange(sink_, nullptr)->finish();
  }

  [[nodiscard]] bool is_empty() const { return columns_.used.empty(); }

 private:
  void choose_columns(const SampleRows& row) {
    std::vector<std::string> names = row.header();
    if (!names.empty() && !input_.channels.empty() && names != input_.channels) {
      throw Error("its header names other columns than --channels does", "Leave out one of them.");
    }
    if (names.empty()) names = input_.channels.empty() ? raw_.channels : input_.channels;
    if (names.size() != row.columns()) {
      throw Error(row.place(),
                  fmt::format("it has {} values for the {} columns {}", row.columns(), names.size(),
                              join(names)),
                  "Name its columns in a header line, or with --channels.");
    }
    columns_ = match_columns(names, raw_.channels, missing_);
    for (const std::string& note : columns_.notes) log_warning(note);
    sample_.resize(columns_.used.size());
    gathered_.reshape(kGatheredSamples, columns_.used.size());
  }

  /// False after a gap. Throws unless the times agree with the model's rate.
  [[nodiscard]] bool continues(const SampleRows& row, double time_s) const {
    if (!std::isfinite(time_s)) throw Error(row.place(), "it has no time", "Give it in seconds.");
    if (!sink_) return true;
    const double period_s = 1 / raw_.rate_hz;
    const double expected_s = start_s_ + static_cast<double>(samples_) * period_s;
    if (std::abs(time_s - expected_s) <= period_s / 2) return true;
    // A gap straight after the first sample is what a lower rate, or milliseconds, look like.
    if (time_s - time_s_ > 1.5 * period_s && samples_ > 1) return false;
    throw Error(row.place(),
                fmt::format("its time is {} s, where the model's {} Hz give {:.6f} s", time_s,
                            raw_.rate_hz, expected_s),
                "Send samples at that rate, with times in seconds. If the times only jitter, leave "
                "their column out.");
  }

  const LiveInput& input_;
  const SignalShape& raw_;
  MissingChannels missing_;
  const StretchOpener& open_;
  InputColumns columns_;
  bool warned_ = false;

  std::vector<float> sample_;
  double time_s_ = 0;
  bool after_gap_ = false;

  std::unique_ptr<SignalSink> sink_;
  double start_s_ = 0;
  std::size_t samples_ = 0;

  /// Samples by used columns, of which `count_` are filled.
  Matrix gathered_;
  std::size_t count_ = 0;
  Matrix recorded_;
  Matrix block_;
};

}  // namespace

void check_live_input(const LiveInput& input, const SignalShape& raw, MissingChannels missing) {
  if (input.rate_hz && std::abs(*input.rate_hz / raw.rate_hz - 1) > 1e-6) {
    throw UsageError(fmt::format("the model was trained at {} Hz, and --rate is {} Hz", raw.rate_hz,
                                 *input.rate_hz),
                     "Send samples at the model's rate.");
  }
  if (input.channels.empty()) return;
  const InputColumns columns = as_usage_error([&] {
    return at_place("--channels",
                    [&] { return match_columns(input.channels, raw.channels, missing); });
  });
  if (columns.time && input.format == SampleFormat::float32) {
    throw UsageError("--channels", "float32 is too coarse for a column of times",
                     "Use --format text, or give that column another name to skip it.");
  }
}

void feed_live_input(const LiveInput& input, const SignalShape& raw, MissingChannels missing,
                     const StretchOpener& open) {
  const auto rows =
      input.format == SampleFormat::text
          ? text_rows(raw.channels)
          : float32_rows((input.channels.empty() ? raw.channels : input.channels).size());
  RowFeeder feeder(input, raw, missing, open);
  std::string buffer(kReadBytes, '\0');
  const auto reading = [&](const auto& work) {
    try {
      return work();
    } catch (Error& error) {
      // The samples before a bad one count, however they happened to be gathered.
      feeder.flush();
      error.add_place(input.descriptor == STDIN_FILENO ? "standard input" : "the input");
      throw;
    }
  };
  const auto read_row = [&] {
    const bool is_there = rows->next();
    if (is_there) feeder.read(*rows);
    return is_there;
  };
  for (bool ended = false; !ended;) {
    if (!is_ready(input.descriptor, 0)) feeder.flush();
    const std::string_view bytes = reading([&] { return read_some(input.descriptor, buffer); });
    ended = bytes.empty();
    rows->append(bytes);
    if (ended) rows->close();
    while (reading(read_row)) feeder.add();
  }
  reading([&] {
    if (feeder.is_empty()) throw Error("it holds no sample", "Send samples, or use --data.");
  });
  feeder.finish();
}

}  // namespace prodrome

#include "pipeline/recordings/raw_signal.hpp"

#include <algorithm>
#include <cmath>
#include <list>
#include <map>

#include "pipeline/recordings/dropouts.hpp"

namespace prodrome {
namespace {

/// Per channel. A block of all channels should stay in the second-level cache.
constexpr std::size_t kBlockSamples = 2048;

Choice<Step> resampler(double rate_hz) {
  return Choice<Step>(Json::object({{"type", "resample"}, {"rate_hz", rate_hz}}));
}

/// The needed channels that share one stored rate, delivered at the montage's rate.
class RateGroup final : private SignalSink {
 public:
  RateGroup(const SampleReader& reader, std::size_t stretch, std::vector<std::size_t> channels,
            double length_s, double stored_hz, double wanted_hz)
      : reader_(reader),
        stretch_(stretch),
        channels_(std::move(channels)),
        stored_(std::llround(length_s * stored_hz)),
        waiting_(channels_.size()) {
    if (same_rate(stored_hz, wanted_hz)) return;
    step_ = resampler(wanted_hz);
    resampling_ = step_->open({std::vector<std::string>(channels_.size()), stored_hz}, *this);
  }

  /// The next `count` samples, valid until the next call. They may be put into `room`.
  MatrixView take(std::size_t count, MatrixSpan room) {
    if (!resampling_ && room.data != nullptr) {
      reader_.read_into(stretch_, channels_, std::exchange(read_, read_ + count), room);
      return room.view();
    }
    if (!resampling_) {
      reader_.read(stretch_, channels_, std::exchange(read_, read_ + count), count, block_);
      return block_.view();
    }
    while (waiting_.front().size() < count && read_ < stored_) {
      const std::size_t more = std::min(kBlockSamples, stored_ - read_);
      reader_.read(stretch_, channels_, std::exchange(read_, read_ + more), more, block_);
      resampling_->push(block_.view());
      if (read_ == stored_) resampling_->finish();
    }
    block_.reshape(channels_.size(), count);
    for (std::size_t row = 0; row < waiting_.size(); ++row) {
      // A ratio of rates that is not exact can leave the last sample or so to be repeated.
      std::vector<float>& samples = waiting_[row];
      if (samples.size() < count) samples.resize(count, samples.empty() ? 0 : samples.back());
      std::copy_n(samples.begin(), count, block_.row(row).begin());
      samples.erase(samples.begin(), samples.begin() + static_cast<std::ptrdiff_t>(count));
    }
    return block_.view();
  }

  [[nodiscard]] const std::vector<std::size_t>& channels() const { return channels_; }

 private:
  void push(MatrixView block) override {
    for (std::size_t row = 0; row < block.rows; ++row) {
      waiting_[row].insert(waiting_[row].end(), block.row(row).begin(), block.row(row).end());
    }
  }
  void finish() override {}

  const SampleReader& reader_;
  std::size_t stretch_;
  std::vector<std::size_t> channels_;
  std::size_t stored_;
  std::size_t read_ = 0;
  std::vector<std::vector<float>> waiting_;
  Choice<Step> step_;
  std::unique_ptr<SignalSink> resampling_;
  Matrix block_;
};

}  // namespace

void combine_channels(const std::vector<Derivation>& derivations,
                      const std::vector<const float*>& sources, Matrix& block) {
  std::vector<double> sum(block.columns());
  for (std::size_t row = 0; row < derivations.size(); ++row) {
    std::fill(sum.begin(), sum.end(), 0.0);
    for (const Derivation::Term& term : derivations[row].terms) {
      const float* source = sources[term.channel];
      for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += term.weight * source[i];
    }
    std::transform(sum.begin(), sum.end(), block.row(row).begin(),
                   [](double value) { return static_cast<float>(value); });
  }
}

Reach resampling_reach(const Montage& montage) {
  if (!montage.lowest_resampled_hz) return {};
  return resampler(montage.rate_hz)->reach({montage.channels, *montage.lowest_resampled_hz});
}

std::vector<Interval> feed_raw(const Recording& recording, const SampleReader& reader,
                               std::size_t stretch, const std::vector<Derivation>& derivations,
                               double rate_hz, SignalSink& sink) {
  std::map<double, std::vector<std::size_t>> needed;
  bool as_stored = true;
  for (const Derivation& derivation : derivations) {
    for (const Derivation::Term& term : derivation.terms) {
      std::vector<std::size_t>& channels = needed[recording.channels[term.channel].rate_hz];
      const bool is_new =
          std::find(channels.begin(), channels.end(), term.channel) == channels.end();
      if (is_new) channels.push_back(term.channel);
      as_stored = as_stored && is_new && term.weight == 1 && derivation.terms.size() == 1;
    }
  }
  as_stored = as_stored && needed.size() == 1;
  const double length_s = recording.stretches[stretch].length_s();
  std::list<RateGroup> groups;
  for (auto& [stored_hz, channels] : needed) {
    groups.emplace_back(reader, stretch, std::move(channels), length_s, stored_hz, rate_hz);
  }

  const auto total = static_cast<std::size_t>((length_s + kTimeTolerance / 2) * rate_hz + 1e-3);
  DropoutFinder dropouts(rate_hz);
  std::vector<const float*> sources(recording.channels.size());
  Matrix combined;
  for (std::size_t done = 0; done < total; done += kBlockSamples) {
    const std::size_t count = std::min(kBlockSamples, total - done);
    MatrixView block;
    for (RateGroup& group : groups) {
      block = group.take(count, as_stored ? sink.room(count) : MatrixSpan());
      for (std::size_t r = 0; r < block.rows; ++r)
        sources[group.channels()[r]] = block.row(r).data();
    }
    if (!as_stored) {
      combined.reshape(derivations.size(), count);
      combine_channels(derivations, sources, combined);
      block = combined.view();
    }
    dropouts.push(block);
    sink.push(block);
  }
  sink.finish();
  return dropouts.found();
}

}  // namespace prodrome

#include "prodrome/dataset/samples.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "dataset/clip_file.hpp"
#include "prodrome/core/encoding.hpp"
#include "prodrome/core/hash.hpp"
#include "prodrome/formats/edf.hpp"
#include "prodrome/formats/sample_lines.hpp"

namespace prodrome {
namespace {

constexpr const char* kIngestAgain = "Run ingest again, or give --data the dataset itself.";

std::size_t samples_in(const Recording& recording, std::size_t stretch, std::size_t channel) {
  return std::llround(recording.stretches[stretch].length_s() *
                      recording.channels[channel].rate_hz);
}

class EdfReader final : public SampleReader {
 public:
  explicit EdfReader(const Recording& recording) : file_(recording.files.front()) {
    const EdfHeader& header = file_.header();
    bool agrees = header.signals.size() == recording.channels.size() &&
                  file_.stretches().size() == recording.stretches.size();
    for (std::size_t s = 0; agrees && s < recording.stretches.size(); ++s) {
      for (std::size_t c = 0; c < header.signals.size(); ++c) {
        agrees = agrees && samples_in(recording, s, c) ==
                               file_.stretches()[s].records * header.signals[c].samples_per_record;
      }
    }
    if (!agrees) {
      throw Error(recording.files.front().string(), "it does not match the manifest", kIngestAgain);
    }
  }

  void read(std::size_t stretch, std::span<const std::size_t> channels, std::size_t first,
            std::size_t count, Matrix& block) const override {
    const std::size_t before = file_.stretches().at(stretch).first_record *
                               file_.header().signals.at(channels[0]).samples_per_record;
    file_.read(channels, before + first, count, EdfFile::Unit::microvolts, block);
  }

 private:
  EdfFile file_;
};

/// For formats that cannot be read in parts. Their files hold an hour at most.
class LoadedReader final : public SampleReader {
 public:
  LoadedReader(const Recording& recording, Matrix samples) : samples_(std::move(samples)) {
    if (samples_.rows() != recording.channels.size() || recording.stretches.size() != 1 ||
        samples_.columns() != samples_in(recording, 0, 0)) {
      throw Error(recording.files.front().string(), "it does not match the manifest", kIngestAgain);
    }
  }

  void read(std::size_t /*stretch*/, std::span<const std::size_t> channels, std::size_t first,
            std::size_t count, Matrix& block) const override {
    block.reshape(channels.size(), count);
    for (std::size_t row = 0; row < channels.size(); ++row) {
      std::copy_n(samples_.row(channels[row]).data() + first, count, block.row(row).data());
    }
  }

 private:
  Matrix samples_;
};

Matrix read_channel_files(const std::vector<std::filesystem::path>& files) {
  Matrix samples;
  for (std::size_t c = 0; c < files.size(); ++c) {
    at_place(files[c].string(), [&] {
      const std::vector<float> channel = parse_sample_lines(read_text_file(files[c]));
      if (c == 0) samples.reshape(files.size(), channel.size());
      if (channel.size() != samples.columns()) {
        throw Error(fmt::format("it has {} samples, and the block's first channel {}",
                                channel.size(), samples.columns()),
                    "One of them is cut off: copy them again.");
      }
      std::copy(channel.begin(), channel.end(), samples.row(c).begin());
    });
  }
  return samples;
}

}  // namespace

std::unique_ptr<SampleReader> open_samples(const Recording& recording) {
  const std::filesystem::path& path = recording.files.front();
  if (fingerprint_files(recording.files) != recording.fingerprint) {
    throw Error(path.string(), "it has changed since the manifest was made", kIngestAgain);
  }
  if (recording.format == RecordingFormat::edf) return std::make_unique<EdfReader>(recording);
  return std::make_unique<LoadedReader>(
      recording, recording.format == RecordingFormat::mat
                     ? at_place(path.string(), [&] { return read_clip_samples(MatStruct(path)); })
                     : read_channel_files(recording.files));
}

std::string fingerprint_files(const std::vector<std::filesystem::path>& files) {
  constexpr std::uint64_t kLeadingBytes = 1U << 16U;
  std::string bytes;
  for (const auto& path : files) {
    const InputFile file(path);
    bytes += std::to_string(file.size()) + file.read(0, std::min(file.size(), kLeadingBytes));
  }
  return hash_bytes(bytes);
}

std::string hash_recording(const Recording& recording) {
  std::string hashes;
  for (const auto& path : recording.files) hashes += hash_file(path);
  return recording.files.size() == 1 ? hashes : hash_bytes(hashes);
}

}  // namespace prodrome

#include "prodrome/dataset/samples.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "dataset/clip_file.hpp"
#include "dataset/hashed_samples.hpp"
#include "formats/epilepsiae.hpp"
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

void require_match(bool holds, const Recording& recording) {
  if (!holds) {
    throw Error(recording.files.front().string(), "it does not match the manifest", kIngestAgain);
  }
}

/// Where each stretch starts among a channel's samples, of which the file holds `held`.
std::vector<std::size_t> first_samples(const Recording& recording, std::size_t channel,
                                       std::size_t held) {
  std::vector<std::size_t> firsts;
  std::size_t next = 0;
  for (std::size_t s = 0; s < recording.stretches.size(); ++s) {
    if (recording.file_span) {
      next = std::llround(recording.stored_at_s[s] * recording.channels[channel].rate_hz);
    }
    require_match(next <= held && samples_in(recording, s, channel) <= held - next, recording);
    firsts.push_back(next);
    next += samples_in(recording, s, channel);
  }
  require_match(recording.file_span || next == held, recording);
  return firsts;
}

// Whether a file may be cut off was settled when it was described.

class EdfReader final : public SampleReader {
 public:
  explicit EdfReader(const Recording& recording)
      : file_(recording.files.front(), CutOffFiles::read) {
    const EdfHeader& header = file_.header();
    require_match(
        header.signals.size() == recording.channels.size() &&
            (recording.file_span || file_.stretches().size() == recording.stretches.size()),
        recording);
    for (std::size_t c = 0; c < header.signals.size(); ++c) {
      firsts_.push_back(
          first_samples(recording, c, header.records * header.signals[c].samples_per_record));
    }
  }

  void read(std::size_t stretch, std::span<const std::size_t> channels, std::size_t first,
            std::size_t count, Matrix& block) const override {
    block.reshape(channels.size(), count);
    read_into(stretch, channels, first, block.span());
  }

  void read_into(std::size_t stretch, std::span<const std::size_t> channels, std::size_t first,
                 MatrixSpan block) const override {
    file_.read_into(channels, firsts_.at(channels[0]).at(stretch) + first,
                    EdfFile::Unit::microvolts, block, hasher_.get());
  }

  /// Only one thread may read from then on.
  FileHasher& start_hashing() { return *(hasher_ = std::make_unique<FileHasher>(file_.file())); }

 private:
  EdfFile file_;
  std::unique_ptr<FileHasher> hasher_;
  /// By channel and stretch.
  std::vector<std::vector<std::size_t>> firsts_;
};

class BlockReader final : public SampleReader {
 public:
  explicit BlockReader(const Recording& recording)
      : file_(recording.files.back(), recording.files.front(), CutOffFiles::read) {
    require_match(file_.header().channels.size() == recording.channels.size(), recording);
    firsts_ = first_samples(recording, 0, file_.header().samples);
  }

  void read(std::size_t stretch, std::span<const std::size_t> channels, std::size_t first,
            std::size_t count, Matrix& block) const override {
    file_.read(channels, firsts_.at(stretch) + first, count, block);
  }

 private:
  BlockFile file_;
  std::vector<std::size_t> firsts_;
};

/// For text files, which cannot be read in parts. They hold an hour at most.
class LoadedReader final : public SampleReader {
 public:
  LoadedReader(const Recording& recording, Matrix samples) : samples_(std::move(samples)) {
    require_match(samples_.rows() == recording.channels.size() && recording.stretches.size() == 1 &&
                      samples_.columns() == samples_in(recording, 0, 0),
                  recording);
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

void SampleReader::read_into(std::size_t stretch, std::span<const std::size_t> channels,
                             std::size_t first, MatrixSpan block) const {
  thread_local Matrix samples;
  read(stretch, channels, first, block.columns, samples);
  block.assign(samples.view());
}

std::unique_ptr<SampleReader> open_samples(const Recording& recording) {
  const std::filesystem::path& path = recording.files.front();
  if (fingerprint_files(recording.files) != recording.fingerprint) {
    throw Error(path.string(), "it has changed since the manifest was made", kIngestAgain);
  }
  if (recording.format == RecordingFormat::edf) return std::make_unique<EdfReader>(recording);
  if (recording.format == RecordingFormat::epilepsiae)
    return std::make_unique<BlockReader>(recording);
  if (recording.format == RecordingFormat::sample_lines)
    return std::make_unique<LoadedReader>(recording, read_channel_files(recording.files));
  auto clip =
      at_place(path.string(), [&] { return std::make_unique<ClipReader>(MatStruct(path)); });
  require_match(clip->header().channels.size() == recording.channels.size() &&
                    recording.stretches.size() == 1 &&
                    clip->header().samples == samples_in(recording, 0, 0),
                recording);
  return clip;
}

HashedSamples open_hashed_samples(const Recording& recording) {
  HashedSamples samples{open_samples(recording), [&] { return hash_recording(recording); }};
  if (auto* edf = dynamic_cast<EdfReader*>(samples.reader.get()))
    samples.hash = [&hasher = edf->start_hashing()] { return hasher.finish(); };
  return samples;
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

#include "pipeline/store/edf_export.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pipeline/recordings/export_mark.hpp"
#include "prodrome/dataset/simulation.hpp"
#include "prodrome/formats/edflib.hpp"

namespace prodrome {

void read_in_blocks(const NpyReader& file, std::size_t first, std::size_t count,
                    const std::function<void(MatrixView)>& use) {
  constexpr std::size_t kBlockSamples = 2048;
  Matrix stored;
  Matrix block;
  for (std::size_t done = 0; done < count; done += kBlockSamples) {
    stored.reshape(std::min(kBlockSamples, count - done), file.columns());
    file.read(first + done, stored.values());
    transpose(stored.view(), block);
    use(block.view());
  }
}

void export_edf(const std::filesystem::path& stored, const SignalShape& shape,
                const std::string& unit, bool looks_ahead, const std::vector<std::size_t>& samples,
                const Recording& recording, const Subject& subject) {
  const NpyReader file(stored);
  EdfOutput output;
  for (const std::string& label : shape.channels) output.channels.push_back({label});
  read_in_blocks(file, 0, file.rows(), [&](MatrixView block) {
    for (std::size_t c = 0; c < block.rows; ++c) {
      double& range = output.channels[c].range;
      for (const float value : block.row(c)) range = std::max<double>(range, std::abs(value));
    }
  });
  output.unit = unit;
  output.rate_hz = shape.rate_hz;
  output.equipment = subject.synthetic ? kSimulatorName : "prodrome";
  if (looks_ahead) output.equipment += kLooksAheadMark;

  std::size_t first = 0;
  for (std::size_t s = 0; s < samples.size(); first += samples[s++]) {
    if (samples[s] == 0) continue;
    const Interval& stretch = recording.stretches[s];
    output.start_clock_s =
        recording.clock_s.value_or(0) + stretch.start_s - recording.span().start_s;
    output.annotations.clear();
    for (const Seizure& seizure : subject.seizures) {
      if (seizure.onset_s < stretch.start_s || seizure.onset_s >= stretch.end_s) continue;
      output.annotations.push_back(
          {seizure.onset_s - stretch.start_s, seizure.end_s - seizure.onset_s, "seizure"});
    }
    std::filesystem::path path = stored;
    path.replace_extension(samples.size() == 1 ? ".edf" : fmt::format(".{}.edf", s + 1));
    EdfWriter writer(path, output);
    read_in_blocks(file, first, samples[s], [&](MatrixView block) { writer.append(block); });
    writer.commit();
  }
}

}  // namespace prodrome

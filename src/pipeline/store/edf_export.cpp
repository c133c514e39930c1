#include "pipeline/store/edf_export.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "pipeline/recordings/export_mark.hpp"
#include "prodrome/dataset/simulation.hpp"
#include "prodrome/formats/edflib.hpp"
#include "prodrome/formats/time_text.hpp"

namespace prodrome {
namespace {

double first_day_s() { return day_start(1985, 1, 1).value(); }

/// What moves all of a subject's dates into EDF's years, 1985 to 2084: a multiple of 28 years,
/// after which the calendar repeats.
double shift_into_edf_years(const Subject& subject) {
  constexpr double kCycleS = 10227 * kSecondsPerDay;
  const double last_s = day_start(2085, 1, 1).value() - 1;
  double early_s = 0;
  double late_s = 0;
  for (const Recording& recording : subject.recordings) {
    if (!recording.clock_s) continue;
    early_s = std::max(early_s, first_day_s() - *recording.clock_s);
    late_s = std::max(late_s, *recording.clock_s + recording.span().length_s() - last_s);
  }
  return kCycleS * (early_s > 0 ? std::ceil(early_s / kCycleS) : -std::ceil(late_s / kCycleS));
}

}  // namespace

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
                const Recording& recording, const Subject& subject,
                const std::vector<EdfAnnotation>& events) {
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

  const double shift_s = shift_into_edf_years(subject);
  std::size_t first = 0;
  for (std::size_t s = 0; s < samples.size(); first += samples[s++]) {
    if (samples[s] == 0) continue;
    const Interval& stretch = recording.stretches[s];
    const auto clock_s = recording.clock_at(stretch.start_s);
    output.start_clock_s =
        clock_s ? *clock_s + shift_s : first_day_s() + stretch.start_s - recording.span().start_s;
    output.annotations.clear();
    for (const Seizure& seizure : subject.seizures) {
      if (seizure.onset_s < stretch.start_s || seizure.onset_s >= stretch.end_s) continue;
      output.annotations.push_back(
          {seizure.onset_s - stretch.start_s, seizure.end_s - seizure.onset_s, "seizure"});
    }
    // An alarm comes at the end of a window, which may be the end of the stretch.
    for (EdfAnnotation event : events) {
      event.onset_s -= stretch.start_s;
      if (event.onset_s > kTimeTolerance && event.onset_s <= stretch.length_s() + kTimeTolerance)
        output.annotations.push_back(std::move(event));
    }
    std::filesystem::path path = stored;
    path.replace_extension(samples.size() == 1 ? ".edf" : fmt::format(".{}.edf", s + 1));
    EdfWriter writer(path, output);
    read_in_blocks(file, first, samples[s], [&](MatrixView block) { writer.append(block); });
    writer.commit();
  }
}

}  // namespace prodrome

#include "pipeline/store/scores/forecast_file.hpp"

#include "formats/csv_writer.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/formats/time_text.hpp"

namespace prodrome {

void remove_forecast_file(const std::filesystem::path& folder) {
  const std::filesystem::path path = folder / kForecastFile;
  if (std::filesystem::is_regular_file(path) &&
      std::filesystem::file_size(path) >= kForecastHeader.size() &&
      InputFile(path).read(0, kForecastHeader.size()) == kForecastHeader)
    std::filesystem::remove(path);
}

std::string forecast_file_rows(const Subject& subject, int run, std::span<const Score> scores,
                               std::span<const Rating> ratings) {
  std::string text;
  for (std::size_t i = 0; i < scores.size(); ++i) {
    const std::optional<double> clock_s = subject.clock_at(scores[i].time_s);
    text += csv_row(subject.name, run, scores[i].time_s, scores[i].value,
                    level_name(ratings[i].level), ratings[i].low_below, ratings[i].high_above,
                    clock_s ? format_date_time(*clock_s) : "");
  }
  return text;
}

}  // namespace prodrome

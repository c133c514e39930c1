#pragma once

#include <functional>
#include <map>

#include "prodrome/pipeline/config.hpp"

namespace prodrome {

/// What some work is likely to take.
struct Cost {
  double core_s = 0;
  /// At most at any time, on one thread, and what each further thread adds.
  double memory_bytes = 0;
  double thread_bytes = 0;
  double disk_bytes = 0;
  /// False if `core_s` leaves out an outside program.
  bool is_estimated = true;
};

/// Estimates trainings by timing smaller fits to noise, which take a few seconds in all.
class TrainingCosts {
 public:
  /// Its time is `stated_s` if the recipe gives that. No outside program is started.
  Cost of(const Config& config, const LabelledWindows& windows, std::size_t columns,
          std::optional<double> stated_s);

 private:
  double fit_seconds(const FitOptions& options, std::size_t columns, double rows, double fits,
                     const std::function<double(double)>& time_at);

  /// Seconds at doubling sizes, by all but the model's settings and then by those.
  std::map<std::string, std::map<std::string, std::vector<double>>> timings_;
  double left_s_ = 3;
};

/// Of a second of signal of that shape, found by computing the features of some noise here and now.
double feature_seconds(const Config& config, const SignalShape& raw);
/// The memory that one thread needs for the features of a recording.
double feature_bytes(const Config& config, const Recording& recording, const SignalShape& raw,
                     double columns);

}  // namespace prodrome

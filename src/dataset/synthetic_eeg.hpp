#pragma once

#include <array>
#include <vector>

#include "prodrome/core/matrix.hpp"
#include "prodrome/core/random.hpp"
#include "prodrome/dataset/simulation.hpp"
#include "prodrome/dataset/subject.hpp"

namespace prodrome {

/// One subject's signal, in microvolts. Each channel is the sum of four noisy rhythms whose sizes
/// drift and follow the time of day. On top come artifacts, seizures and the preictal change.
class SyntheticEeg {
 public:
  SyntheticEeg(const SimulationOptions& options, std::vector<Seizure> seizures, double zero_clock_s,
               Random random);

  /// The second that starts at `time_s`, as channels by samples. Calls come in time order.
  MatrixView second_from(double time_s);

 private:
  /// Noise through a two-pole resonator, with a variance of one.
  struct Rhythm {
    double a1 = 0;
    double a2 = 0;
    double gain = 0;
    double y1 = 0;
    double y2 = 0;
    /// The logarithm of its present size against its usual one.
    double drift = 0;
  };

  void add_background(double time_s);
  void add_wave(double frequency_hz, double microvolts);
  void add_artifact();
  /// Uniform with a variance of one: the resonators make it Gaussian, and it is quick.
  double noise();

  SimulationOptions options_;
  std::vector<Seizure> seizures_;
  double zero_clock_s_;
  Random random_;
  std::vector<std::array<Rhythm, 4>> rhythms_;
  double last_time_s_ = 0;
  Matrix second_;
};

}  // namespace prodrome

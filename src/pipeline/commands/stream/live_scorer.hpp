#pragma once

#include "pipeline/commands/stream/live_model.hpp"
#include "pipeline/commands/stream/live_windows.hpp"
#include "prodrome/pipeline/stream.hpp"

namespace prodrome {

/// Does for one window at a time what `predict` and `evaluate` do, and writes its lines.
class LiveScorer {
 public:
  /// `subject` gives the seizures and joins, if any are known. The arguments must outlive it.
  LiveScorer(const LiveModel& model, const Subject& subject, const StreamOutput& output);

  /// Windows come in the order of their ends.
  void add(const LiveWindow& window);
  /// Writes the last line.
  void finish() const;

 private:
  /// One of the rule's alarms. Only `two_level` has a second.
  struct Level {
    AlarmGate gate;
    std::unique_ptr<Trigger> trigger;
    bool fires = false;
  };

  float score(const LiveWindow& window);
  void start_triggers();
  void raise_alarms(double time_s);

  const LiveModel& model_;
  const Subject& subject_;
  const StreamOutput& output_;
  ScoringOptions scoring_;
  /// The latest windows that are not dropout, as many as the model reads.
  Study recent_;
  Matrix rows_;
  std::vector<Level> levels_;
  std::size_t part_ = 0;
  std::size_t windows_ = 0;
  std::size_t dropouts_ = 0;
  std::size_t alarms_ = 0;
};

}  // namespace prodrome

#include "pipeline/commands/report/source.hpp"
#include "pipeline/store/training_time.hpp"
#include "prodrome/core/parallel.hpp"
#include "report/cycles/record.hpp"

namespace prodrome {

void add_cycles(RunContent& run) {
  parallel_for(run.subjects.size(), [&](std::size_t i) {
    SubjectContent& subject = run.subjects[i];
    if (!subject.trace || !subject.result.risk_levels) return;
    const OnsetRecord record = onset_record(*subject.trace, subject.scoring.clustering.lead_gap,
                                            has_wall_clock(subject.trace->subject));
    subject.cycles = find_cycles(record, Random(0).fork(subject.name));
  });
}

}  // namespace prodrome

#include "pipeline/store/diary/diaries.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "dataset/seizures/data_clock.hpp"
#include "pipeline/job/cohort.hpp"
#include "pipeline/store/scores/scored_spans.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/core/hash.hpp"
#include "prodrome/core/names.hpp"
#include "prodrome/core/text.hpp"
#include "scoring/time_set.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

/// The table that --scored names, matched with the diary's people.
class KeptSpans {
 public:
  /// `people` are as DiaryTable has them, and `names` are their subjects'.
  KeptSpans(fs::path path, const std::vector<std::string>& people,
            const std::vector<std::string>& names, Provenance& provenance)
      : path_(std::move(path)), table_(read_scored_spans(path_, people.size() > 1)) {
    for (const std::string& warning : table_.warnings) provenance.warn(warning);
    provenance.inputs["diary_spans"] = hash_file(path_);
    const bool is_of_one = people.size() == 1 && table_.by_subject.size() == 1 &&
                           (people.front().empty() || table_.by_subject.contains(""));
    for (const std::string& name : names) by_name_[fold_name(name)];
    std::vector<std::string> unused;
    for (const auto& [name, spans] : table_.by_subject) {
      const auto own = by_name_.find(fold_name(is_of_one ? names.front() : name));
      if (own == by_name_.end()) {
        unused.push_back(name);
      } else {
        own->second = spans;
      }
    }
    if (!unused.empty())
      provenance.warn("these subjects have scored spans and no entry in the diary: " +
                      join(unused));
  }

  /// The clock time at which the subject's spans start, if they are dates.
  [[nodiscard]] std::optional<double> start_clock_s(const std::string& name) const {
    return table_.has_dates ? std::optional(of(name).front().start_s) : std::nullopt;
  }

  /// Narrows the time that the subject's diary covers to its spans.
  void apply(Subject& subject, const std::string& zone) const {
    if (table_.has_dates != subject.zero_clock_s.has_value()) {
      throw Error(path_.string(),
                  table_.has_dates ? "the scored spans' times are dates, and the diary's are not"
                                   : "the diary's times are dates, and the scored spans' are not",
                  "Write the times of both in the same way.");
    }
    const DataClock clock(subject, std::nullopt, zone);
    const auto place = [&](double time_s) {
      return table_.has_dates ? clock.place({time_s, true, table_.utc_offset_s}, nullptr) : time_s;
    };
    std::vector<Interval> spans = of(subject.name);
    at_place(path_.string(), [&] {
      for (Interval& span : spans) span = {place(span.start_s), place(span.end_s)};
    });
    TimeSet kept(std::move(spans));
    if (!subject.observed.empty()) kept = kept.without(kept.without(TimeSet(subject.observed)));
    if (kept.total_s() == 0)
      throw Error(path_.string(), "its spans hold none of the diary's days", "Correct them.");
    subject.observed = kept.intervals();
  }

 private:
  [[nodiscard]] const std::vector<Interval>& of(const std::string& name) const {
    const std::vector<Interval>& spans = by_name_.at(fold_name(name));
    if (spans.empty()) {
      throw Error(path_.string(), fmt::format("the scored spans have no subject {}", quote(name)),
                  "Add its spans, or choose the other subjects with --subject.");
    }
    return spans;
  }

  fs::path path_;
  ScoredSpans table_;
  /// By the folded name of each of the diary's subjects.
  std::map<std::string, std::vector<Interval>> by_name_;
};

}  // namespace

Diaries read_diaries(const DataOptions& data, const Config& config, const std::string& unnamed) {
  if (!data.seizures.empty()) {
    throw UsageError("--seizures", "--data is a diary, which lists the seizures itself",
                     "Leave --seizures out.");
  }
  Diaries diaries{{.source = std::string(kDiarySource)}};
  Provenance& provenance = diaries.provenance;
  const DiaryTable table(data.path, config.dataset);
  provenance.inputs["diary"] = hash_file(data.path);
  for (const std::string& warning : table.warnings()) provenance.warn(warning);
  std::vector<std::string> names = table.people();
  if (names.front().empty())
    names.front() = unnamed.empty() ? settled_name(data.path.stem().string()) : unnamed;
  const SubjectFilter filter(data, config);
  filter.check(names, provenance);
  std::optional<KeptSpans> spans;
  if (!data.scored.empty()) spans.emplace(data.scored, table.people(), names, provenance);

  for (std::size_t i = 0; i < names.size(); ++i) {
    const std::string& name = names[i];
    if (!filter.wants(name)) continue;
    provenance.attempt(name, [&] {
      check_path_component(name);
      Diary diary =
          table.read(table.people()[i], name, spans ? spans->start_clock_s(name) : std::nullopt);
      if (spans) spans->apply(diary.subject, config.dataset.time_zone);
      diaries.people.push_back(std::move(diary));
    });
  }
  return diaries;
}

}  // namespace prodrome

#include "report/cycles/section.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "prodrome/core/text.hpp"
#include "prodrome/report/table.hpp"
#include "report/cycles/figure.hpp"
#include "report/cycles/wording.hpp"
#include "report/wording.hpp"

namespace prodrome {
namespace {

constexpr std::size_t kMostShown = 8;

constexpr const char* kIntroduction =
    "This section describes how strongly each subject's lead seizures lock to the day and to other "
    "periods from 6 hours to 40 days. It looks at the whole record at once, so it does not show "
    "that a cycle could have been known in time, and no forecast uses it. The test of the other "
    "periods finds only a cycle of steady length. A rhythm whose length wanders shows as a broad "
    "hump in the spectrum, and the test takes it for clustering.";

constexpr const char* kTableNote =
    "R is the resultant length of the seizures' phases, corrected for gaps: 0 if they are spread "
    "like the observed time, and about 1 if all share one phase. Each p comes from shuffling the "
    "intervals between seizures, which keeps their clustering. It is for one subject, and is not "
    "corrected for the number of subjects. The other period's p allows for the search over all "
    "periods, and is at least 0.005. Some period is always the strongest, so the period and the "
    "day's peak are given only where p < 0.05.";

/// A subject whose cycles are the same in several runs comes once.
std::vector<Case> distinct_cases(const std::vector<RunContent>& runs) {
  std::vector<Case> cases;
  for (const std::string& name : subject_names(runs)) {
    std::vector<Case> own;
    for (std::size_t r = 0; r < runs.size(); ++r) {
      const SubjectContent* subject = runs[r].find(name);
      if (subject == nullptr || !subject->cycles) continue;
      const auto is_same = [&](const Case& other) {
        return other.subject.cycles == subject->cycles;
      };
      if (std::ranges::none_of(own, is_same))
        own.push_back({runs[r], *subject, r, name + ", " + runs[r].name});
    }
    if (own.size() == 1) own[0].label = name;
    for (Case& each : own) cases.push_back(std::move(each));
  }
  return cases;
}

std::vector<std::string> row_of(const Case& shown) {
  const Cycles& cycles = *shown.subject.cycles;
  std::vector<std::string> row = {shown.label, std::to_string(cycles.seizures),
                                  fmt::format("{:.0f}", cycles.observed_s / kSecondsPerDay)};
  const auto add = [&](const std::optional<Locking>& locking, const auto& finding) {
    row.emplace_back(locking && locking->p < kChanceLevel ? finding() : kUndefined);
    row.emplace_back(locking ? fmt::format("{:.2f}", locking->resultant) : kUndefined);
    row.emplace_back(locking ? p_text(locking->p) : kUndefined);
  };
  add(cycles.day, [&] { return peak_text(cycles); });
  add(cycles.strongest, [&] { return period_text(cycles.strongest->period_s); });
  return row;
}

PageTable table_of(const std::vector<Case>& cases) {
  PageTable table{.rows = {{"Subject", "Lead seizures", "Observed days", "Day: peak", "Day: R",
                            "Day: p", "Strongest other period", "Other: R", "Other: p"}},
                  .caption = "Cycles of the lead seizures in each subject's whole record",
                  .note = kTableNote};
  table.rows.reserve(cases.size() + 1);
  for (const Case& shown : cases) table.rows.push_back(row_of(shown));
  if (std::ranges::any_of(cases, [](const Case& shown) {
        return shown.subject.cycles->day && !shown.subject.cycles->has_wall_clock;
      })) {
    table.note += " Without a wall clock, a peak is in hours from the timeline's start.";
  }
  return table;
}

/// Each different note once, after the subjects that it is about.
std::vector<std::string> notes_of(const std::vector<Case>& cases) {
  std::vector<std::string> notes;
  std::vector<std::vector<std::string>> subjects;
  for (const Case& shown : cases) {
    const std::string note = join(shown.subject.cycles->notes, " ");
    if (note.empty()) continue;
    const std::size_t place = std::ranges::find(notes, note) - notes.begin();
    if (place == notes.size()) {
      notes.push_back(note);
      subjects.emplace_back();
    }
    subjects[place].push_back(shown.label);
  }
  for (std::size_t i = 0; i < notes.size(); ++i) notes[i].insert(0, listed(subjects[i]) + ": ");
  return notes;
}

ReportFile periods_of(const std::vector<Case>& cases, const std::vector<RunContent>& runs) {
  TextTable table{{"subject", "period_hours", "resultant", "resultant_beyond_day", "limit"},
                  {},
                  "Locking of the lead seizures to each period, in each subject's whole record",
                  caveats_of(runs)};
  const auto text = [](double length) { return fmt::format("{:.4f}", length); };
  for (const Case& shown : cases) {
    for (const SpectrumPoint& point : shown.subject.cycles->spectrum) {
      table.rows.push_back({shown.label, fmt::format("{:.8g}", point.period_s / kCycleHour.seconds),
                            text(point.resultant), text(point.beyond_day),
                            point.limit ? text(*point.limit) : ""});
    }
  }
  return {"tables/cycles.csv", to_csv(table)};
}

void add_figures(const std::vector<Case>& cases, CycleSection& section) {
  // For each case that has a figure, the product of its p-values, and its place.
  std::vector<std::pair<double, std::size_t>> drawn;
  for (std::size_t i = 0; i < cases.size(); ++i) {
    const Cycles& cycles = *cases[i].subject.cycles;
    if (cycles.day || cycles.strongest)
      drawn.emplace_back(cycles.day.value_or(Locking()).p * cycles.strongest.value_or(Locking()).p,
                         i);
  }
  auto ranked = drawn;
  std::ranges::sort(ranked);
  for (const auto& rank : drawn) {
    const Case& each = cases[rank.second];
    const bool is_shown = ranked.size() <= kMostShown || rank < ranked[kMostShown];
    (is_shown ? section.shown : section.linked).push_back({each.label, cycle_figure(each)});
  }
}

Json locking_json(const std::optional<Locking>& locking) {
  if (!locking) return {};
  return Json::object({{"period_hours", locking->period_s / kCycleHour.seconds},
                       {"resultant", locking->resultant},
                       {"peak_hours", locking->peak_s / kCycleHour.seconds},
                       {"p", locking->p},
                       {"counts", locking->counts},
                       {"expected", locking->expected}});
}

}  // namespace

bool has_cycles(const std::vector<RunContent>& runs) { return !distinct_cases(runs).empty(); }

CycleSection cycle_section(const std::vector<RunContent>& runs) {
  const std::vector<Case> cases = distinct_cases(runs);
  CycleSection section{kIntroduction, table_of(cases), notes_of(cases), periods_of(cases, runs)};
  add_figures(cases, section);
  if (!section.linked.empty()) {
    section.introduction += fmt::format(
        " The page shows the figures of the {} subjects with the smallest p-values, and links to "
        "the others.",
        kMostShown);
  }
  return section;
}

Json cycle_summary(const RunContent& run) {
  Json::Array subjects;
  for (const SubjectContent& subject : run.subjects) {
    if (!subject.cycles) continue;
    const Cycles& cycles = *subject.cycles;
    subjects.push_back(Json::object({{"subject", subject.name},
                                     {"lead_seizures", cycles.seizures},
                                     {"observed_hours", cycles.observed_s / kCycleHour.seconds},
                                     {"wall_clock", cycles.has_wall_clock},
                                     {"day", locking_json(cycles.day)},
                                     {"strongest", locking_json(cycles.strongest)},
                                     {"notes", cycles.notes}}));
  }
  return subjects;
}

}  // namespace prodrome

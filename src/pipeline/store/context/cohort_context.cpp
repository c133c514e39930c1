#include "pipeline/store/context/cohort_context.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "dataset/seizures/subject_match.hpp"
#include "pipeline/store/context/placement.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/dataset/seizure_table.hpp"
#include "scoring/clips.hpp"

namespace prodrome {
namespace {

/// A column that covers less of a subject's scored time than this gets a warning.
constexpr double kLeastShare = 0.5;
/// Milliseconds that are read as seconds make the rows reach a thousand times as far as the data.
constexpr double kSuspectReach = 200;

/// The name in the data that `listed` means, or nothing if the data has no such subject.
std::optional<std::string> owner_of(const ContextTable& table, const ListedContext& listed,
                                    const std::vector<std::string>& known) {
  if (listed.subject.empty()) {
    if (known.size() == 1) return known.front();
    throw Error(table.path.string(), "the data has several subjects, and the table names none",
                "Add a subject column.");
  }
  const auto owner = std::ranges::find_if(
      known, [&](const std::string& name) { return means_subject(listed.subject, name); });
  if (owner != known.end()) return *owner;
  const auto near = find_resemblance(listed.subject, known);
  if (!near) return std::nullopt;
  if (!near->is_meant) throw near->slip(table.place_of(listed.rows.front()), listed.subject);
  return near->subject;
}

/// The time in which the rows give any column a value.
TimeSet time_with_values(const PlacedContext& part) {
  std::vector<Interval> spans(part.spans.size());
  for (const std::vector<ContextCell>& cells : part.listed->cells) {
    for (const ContextCell& cell : cells) spans[cell.row] = part.spans[cell.row];
  }
  return TimeSet(std::move(spans));
}

Interval extent_of(const TimeSet& set) {
  if (set.intervals().empty()) return {};
  return {set.intervals().front().start_s, set.intervals().back().end_s};
}

/// Adds the table's rows to the `parts` of each subject. `known` starts with the subjects' names.
void distribute(const ContextTable& table, const std::vector<ContextSubject>& subjects,
                const std::vector<std::string>& known, const std::string& zone,
                std::vector<std::vector<PlacedContext>>& parts,
                std::vector<std::string>& warnings) {
  const std::string file = table.path.string();
  std::vector<std::string> absent;
  std::string miss;
  bool meets = false;
  bool is_in_reach = false;
  for (const ListedContext& listed : table.subjects) {
    const auto owner = owner_of(table, listed, known);
    if (!owner) {
      absent.push_back(listed.subject);
      continue;
    }
    const auto s = static_cast<std::size_t>(std::ranges::find(known, *owner) - known.begin());
    if (s >= subjects.size()) continue;
    if (has_nominal_times(*subjects[s].subject)) {
      throw Error(file, fmt::format("the clips of {} have no real times", *owner),
                  "Evaluate clips without a context table.");
    }
    const TimeSet given = time_with_values(
        parts[s].emplace_back(place_context(table, listed, *subjects[s].subject, zone)));
    if (given.intervals().empty()) continue;
    const Interval rows = extent_of(given);
    const Interval scored = extent_of(subjects[s].scored);
    meets = meets || given.shared_s(subjects[s].scored) > 0;
    is_in_reach = is_in_reach || rows.length_s() < kSuspectReach * scored.length_s();
    if (miss.empty()) {
      miss = fmt::format(
          "those of {} lie from {:.0f} to {:.0f} s, and its data from {:.0f} to "
          "{:.0f} s",
          *owner, rows.start_s, rows.end_s, scored.start_s, scored.end_s);
    }
  }
  if (absent.size() == table.subjects.size()) {
    throw Error(file,
                fmt::format("the data has no subject {}, nor any other that the table names",
                            quote(absent.front())),
                suggest(absent.front(), known));
  }
  if (!miss.empty() && !meets) {
    throw Error(file, "no row meets the scored time: " + miss,
                "Give seconds on the subject's timeline, or dates on the data's clock.");
  }
  if (!miss.empty() && !is_in_reach) {
    warnings.push_back(fmt::format(
        "{}: the rows reach far beyond the scored time: {}; check that they count seconds", file,
        miss));
  }
  if (!absent.empty()) {
    std::ranges::sort(absent, natural_less);
    warnings.push_back(fmt::format("{}: the rows for subjects that the data lacks are unused: {}",
                                   file, join(absent)));
  }
}

/// What one column says about the scored time of the cohort.
class ColumnUse {
 public:
  void add(const ContextColumn& column, const ContextSubject& subject) {
    const TimeSet& scored = subject.scored;
    if (scored.total_s() == 0) return;
    double covered_s = 0;
    std::optional<double> first;
    for (const ContextSpan& span : column.spans) {
      const double shared_s = scored.before_s(span.end_s) - scored.before_s(span.start_s);
      if (shared_s <= 0) continue;
      covered_s += shared_s;
      varies_ = varies_ || (first && *first != span.value);
      if (!first) first = span.value;
    }
    const double share = covered_s / scored.total_s();
    // Time without a value is a value of its own.
    varies_ = varies_ || (first && share < 0.99);
    is_given_ = is_given_ || !column.spans.empty();
    if (share < kLeastShare) {
      little_.push_back(
          fmt::format("{} ({} %)", subject.subject->name, std::floor(1000 * share + 1e-9) / 10));
    }
  }

  void warn(const std::string& name, std::vector<std::string>& warnings) const {
    if (!little_.empty()) {
      warnings.push_back(fmt::format(
          "the context {} covers little of the scored time of {}; the rest counts as one more "
          "state, so check the rows' unit and clock if they should cover it",
          quote(name), join(little_)));
    } else if (is_given_ && !varies_) {
      warnings.push_back(fmt::format(
          "the context {} never changes within a subject's scored time, so it rules nothing out",
          quote(name)));
    }
  }

 private:
  std::vector<std::string> little_;
  bool varies_ = false;
  bool is_given_ = false;
};

}  // namespace

CohortContext context_of(const ContextTables& tables, const std::vector<ContextSubject>& subjects,
                         const std::vector<std::string>& elsewhere, const std::string& zone) {
  std::vector<std::string> known;
  known.reserve(subjects.size() + elsewhere.size());
  for (const ContextSubject& each : subjects) known.push_back(each.subject->name);
  for (const std::string& name : elsewhere) {
    if (std::ranges::count(known, name) == 0) known.push_back(name);
  }
  CohortContext context{std::vector<std::vector<ContextColumn>>(subjects.size()), tables.warnings};
  std::vector<std::vector<PlacedContext>> parts(subjects.size());
  for (const ContextTable& table : tables.tables)
    distribute(table, subjects, known, zone, parts, context.warnings);

  for (std::size_t c = 0; c < tables.columns.size(); ++c) {
    ColumnUse use;
    for (std::size_t s = 0; s < subjects.size(); ++s) {
      ContextColumn column = merge_context(tables, c, parts[s]);
      use.add(column, subjects[s]);
      if (!column.spans.empty()) context.columns[s].push_back(std::move(column));
    }
    use.warn(tables.columns[c].name, context.warnings);
  }
  return context;
}

}  // namespace prodrome

#include <fmt/core.h>

#include <algorithm>

#include "report/figures/figures.hpp"
#include "report/figures/tracks.hpp"
#include "report/wording.hpp"

namespace prodrome {
namespace {

constexpr std::size_t kAcross = 3;
constexpr std::size_t kPerFigure = 6 * kAcross;

std::string outcome_of(const Cluster& cluster, const EventCounts& events) {
  for (const Alarm& alarm : events.alarms) {
    if (alarm.onset_s == cluster.onset_s)
      return "predicted " + rounded_time(cluster.onset_s - alarm.time_s) + " ahead";
  }
  return std::ranges::count(events.not_scorable_s, cluster.onset_s) > 0 ? "not scorable" : "missed";
}

}  // namespace

std::vector<Figure> close_up_figures(const Case& shown) {
  if (!shown.subject.trace) return {};
  const Trace& trace = *shown.subject.trace;
  const ScoringOptions& scoring = shown.subject.scoring;
  const Tracks tracks(trace, scoring);
  // An alarm up to twice the horizon ahead can silence the rule when it matters.
  const double horizon_s = scoring.sph.seconds + scoring.sop.seconds;
  const double before_s = std::max(2 * horizon_s, 24 * trace.timing.step_s);
  const bool in_hours = before_s > hours(6).seconds;
  const double unit_s = in_hours ? 3600 : 60;
  const Axis axis{-before_s / unit_s, before_s / unit_s / 12, round_step(before_s / unit_s, 5),
                  in_hours ? "Time from onset (h)" : "Time from onset (min)"};
  std::vector<Cluster> leads = trace.clusters;
  std::erase_if(leads, [&](const Cluster& cluster) {
    return scores_between(trace, cluster.onset_s - before_s, cluster.onset_s).empty();
  });

  std::string caption = fmt::format(
      "The {} before each lead seizure. A firing is in time from {} to {} before the onset.",
      duration_text(before_s), duration_text(horizon_s), duration_text(scoring.sph.seconds));
  if (leads.size() < trace.clusters.size()) {
    caption += fmt::format(" Not shown: {} with no score in that time.",
                           counted(trace.clusters.size() - leads.size(), "lead seizure"));
  }
  if (const std::size_t all = leads.size(); all > 2 * kPerFigure) {
    const std::size_t few = 2 * kAcross;
    for (std::size_t i = 0; i < few; ++i) leads[i] = leads[i * (all - 1) / (few - 1)];
    leads.resize(few);
    caption += fmt::format(" Of {}, only {} are shown, evenly spaced from the first to the last.",
                           all, few);
  }
  std::vector<Figure> figures;
  for (std::size_t first = 0; first < leads.size(); first += kPerFigure) {
    const std::size_t count = std::min(kPerFigure, leads.size() - first);
    const std::size_t across = count == 4 ? 2 : std::clamp<std::size_t>(count, 2, kAcross);
    const double pitch = (kFigureWidth - 54) / static_cast<double>(across);
    FigureSheet sheet(shown.label + ": before each seizure", {&shown.run});
    for (std::size_t i = 0; i < count; ++i) {
      const Cluster& lead = leads[first + i];
      TimeView view{lead.onset_s, unit_s, axis, 54 + pitch * static_cast<double>(i % across),
                    pitch - 16};
      if (i + across < count) view.axis.title.clear();
      sheet.svg.text({view.left, sheet.top + 7},
                     fmt::format("S{}: {}", lead.lead + 1, outcome_of(lead, trace.events)),
                     {.bold = true});
      tracks.draw(sheet.svg, view, sheet.top + 14, i % across == 0).draw_x_axis(sheet.svg);
      if ((i + 1) % across == 0 || i + 1 == count) sheet.top += tracks.height() + 36;
    }
    sheet.top += 10;
    sheet.legend(tracks.legend({0, unit_s, axis, 0, pitch}));
    figures.push_back(sheet.finish("close-ups", caption + repeat_remark(shown.subject)));
  }
  return figures;
}

}  // namespace prodrome

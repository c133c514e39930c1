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
      return fmt::format("predicted {:.1f} min ahead", (cluster.onset_s - alarm.time_s) / 60);
  }
  return std::ranges::count(events.not_scorable_s, cluster.onset_s) > 0 ? "not scorable" : "missed";
}

}  // namespace

std::vector<Figure> close_up_figures(const Case& shown) {
  if (!shown.subject.trace) return {};
  const Trace& trace = *shown.subject.trace;
  const ScoringOptions& scoring = shown.run.scoring;
  const Tracks tracks(trace, scoring);
  // An alarm up to twice the horizon ahead can silence the rule when it matters.
  const double before_s = 2 * (scoring.sph.seconds + scoring.sop.seconds);
  const Axis axis{-before_s / 60, before_s / 60 / 12, round_step(before_s / 60, 5),
                  "Time from onset (min)"};
  std::vector<Cluster> leads = trace.clusters;
  std::erase_if(leads, [&](const Cluster& cluster) {
    return scores_between(trace, cluster.onset_s - before_s, cluster.onset_s).empty();
  });

  std::string caption = fmt::format(
      "The {} before each lead seizure. An alarm is true from {} to {} before the onset.",
      duration_text(before_s), duration_text(before_s / 2), duration_text(scoring.sph.seconds));
  if (leads.size() < trace.clusters.size()) {
    caption += fmt::format(" Not shown: {} with no score in that time.",
                           counted(trace.clusters.size() - leads.size(), "lead seizure"));
  }
  std::vector<Figure> figures;
  for (std::size_t first = 0; first < leads.size(); first += kPerFigure) {
    const std::size_t count = std::min(kPerFigure, leads.size() - first);
    const std::size_t across = count == 4 ? 2 : std::clamp<std::size_t>(count, 2, kAcross);
    const double pitch = (kFigureWidth - 54) / static_cast<double>(across);
    Sheet sheet(shown.label + ": before each seizure", {&shown.run});
    for (std::size_t i = 0; i < count; ++i) {
      const Cluster& lead = leads[first + i];
      TimeView view{lead.onset_s, 60, axis, 54 + pitch * static_cast<double>(i % across),
                    pitch - 16};
      if (i + across < count) view.axis.title.clear();
      sheet.svg.text({view.left, sheet.top + 7},
                     fmt::format("S{}: {}", lead.lead + 1, outcome_of(lead, trace.events)),
                     {.bold = true});
      tracks.draw(sheet.svg, view, sheet.top + 14, i % across == 0).draw_x_axis(sheet.svg);
      if ((i + 1) % across == 0 || i + 1 == count) sheet.top += tracks.height() + 36;
    }
    sheet.top += 10;
    sheet.legend(tracks.legend());
    figures.push_back(sheet.finish("close-ups", caption + repeat_remark(shown.subject)));
  }
  return figures;
}

}  // namespace prodrome

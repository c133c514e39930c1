#pragma once

#include <string>
#include <vector>

#include "report/content.hpp"
#include "report/drawing/plot.hpp"

namespace prodrome {

struct Figure {
  /// The end of its file's name, such as "timeline".
  std::string kind;
  /// A whole SVG document.
  std::string svg;
  std::string caption;
  /// The same without its title, which in a paper is the caption's job.
  std::string untitled_svg;
};

/// A figure in the making. It ends with a line that says whether its runs are simulated or flagged,
/// because it will be copied out of the page that says so.
class FigureSheet {
 public:
  FigureSheet(std::string title, std::vector<const RunContent*> runs);

  /// Draws a legend below what has been drawn so far.
  void legend(const std::vector<LegendEntry>& entries);
  /// Writes a warning below what has been drawn so far.
  void caveat(const std::string& text);
  [[nodiscard]] Figure finish(std::string kind, std::string caption);

  Svg svg;
  /// Where the free space starts.
  double top = 0;

 private:
  std::string title_;
  std::vector<const RunContent*> runs_;
};

/// One subject in one run.
struct Case {
  const RunContent& run;
  const SubjectContent& subject;
  /// The run's position, which gives it its colour and shape.
  std::size_t position = 0;
  /// The subject's name, and the run's if there are several.
  std::string label;
};

/// One threshold of an alarm rule, as the figures draw it.
struct CurvePoint {
  double false_alarms_per_hour = 0;
  /// These three are in percent.
  double time_in_warning = 0;
  double sensitivity = 0;
  double chance_sensitivity = 0;
};

/// Every chance line comes from here, and so is that of `chance_sensitivity` in results.json.
CurvePoint curve_point(const EventCounts& counts, const ScoringOptions& scoring);
/// The subject's operating curve, from its lowest threshold to one that raises no alarm. It needs
/// the subject's trace.
std::vector<CurvePoint> curve_points(const SubjectContent& subject);

/// " Repeat 1 of 5 is shown." or nothing.
std::string repeat_remark(const SubjectContent& subject);

}  // namespace prodrome

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "prodrome/core/text.hpp"
#include "report/figures/figures.hpp"
#include "report/markup.hpp"
#include "report/wording.hpp"

namespace prodrome {
namespace {

constexpr std::size_t kLongestName = 32;

/// Names in the order in which they came, each with the sum of its weights.
class Totals {
 public:
  void add(const std::string& name, double value) {
    const auto [entry, is_new] = sums_.try_emplace(name);
    if (is_new) names_.push_back(name);
    entry->second += value;
  }
  [[nodiscard]] std::size_t size() const { return names_.size(); }
  /// The `most` heaviest, still in their order.
  [[nodiscard]] std::vector<std::string> heaviest(std::size_t most) const {
    std::vector<std::string> ranked = names_;
    std::ranges::stable_sort(ranked, std::greater(),
                             [&](const auto& name) { return sums_.at(name); });
    ranked.resize(std::min(most, ranked.size()));
    std::vector<std::string> kept = names_;
    std::erase_if(kept, [&](const auto& name) { return std::ranges::count(ranked, name) == 0; });
    return kept;
  }

 private:
  std::vector<std::string> names_;
  std::map<std::string, double> sums_;
};

struct Grid {
  Totals features;
  Totals channels;
  std::map<std::pair<std::string, std::string>, double> cells;
  bool has_pairs = false;
};

/// Empty unless every name is <signal>/<feature>/<channel>.
Grid grid_of(const std::vector<ColumnWeight>& weights) {
  const auto signal_of = [](const std::string& name) { return name.substr(0, name.find('/')); };
  const bool one_signal = std::ranges::all_of(weights, [&](const ColumnWeight& weight) {
    return signal_of(weight.column) == signal_of(weights[0].column);
  });
  Grid grid;
  for (const auto& [name, value] : weights) {
    if (std::ranges::count(name, '/') < 2) return {};
    const std::size_t first = one_signal ? name.find('/') + 1 : 0;
    const std::size_t second = name.find('/', name.find('/') + 1);
    const std::string feature = name.substr(first, second - first);
    const auto channels = split(std::string_view(name).substr(second + 1), '~');
    grid.has_pairs = grid.has_pairs || channels.size() > 1;
    grid.features.add(feature, value);
    for (const std::string_view channel : channels) {
      const double part = value / static_cast<double>(channels.size());
      grid.channels.add(std::string(channel), part);
      grid.cells[{feature, std::string(channel)}] += part;
    }
  }
  return grid;
}

double widest(const std::vector<std::string>& names) {
  double width = 0;
  for (const std::string& name : names)
    width = std::max(width, text_width(shorten(name, kLongestName)));
  return width;
}

/// Returns the end of the caption.
std::string draw_grid(FigureSheet& sheet, const Grid& grid, const std::string& title) {
  const std::vector<std::string> features = grid.features.heaviest(40);
  const std::vector<std::string> channels = grid.channels.heaviest(32);
  const auto rows = static_cast<double>(features.size());
  const auto columns = static_cast<double>(channels.size());
  const double left = widest(features) + 32;
  const double width = std::min((kFigureWidth - left - 85) / columns, 70.0);
  const double height = std::clamp(130 / rows, 13.0, 30.0);
  const Box box{left, sheet.top + 8, width * columns, height * rows};
  double most = 0;
  for (const auto& [key, value] : grid.cells) most = std::max(most, value);
  const Axis scale = axis_around(0, most, title, 4);

  Svg& svg = sheet.svg;
  const bool upright = widest(channels) + 4 > width;
  for (std::size_t c = 0; c < channels.size(); ++c) {
    const double x = box.left + width * static_cast<double>(c);
    svg.text({x + width / 2, box.bottom() + (upright ? 4 : 9)}, shorten(channels[c], kLongestName),
             {.anchor = upright ? Anchor::end : Anchor::middle, .angle = upright ? -90.0 : 0});
    for (std::size_t r = 0; r < features.size(); ++r) {
      const double y = box.top + height * static_cast<double>(r);
      if (c == 0)
        svg.text({left - 5, y + height / 2}, shorten(features[r], kLongestName), {Anchor::end});
      const auto cell = grid.cells.find({features[r], channels[c]});
      if (cell == grid.cells.end()) continue;
      svg.rectangle({x + 0.3, y + 0.3, width - 0.6, height - 0.6},
                    sequential_colour(cell->second / scale.high));
    }
  }
  svg.outline(box, {kGrey, 0.5});
  svg.text({13, box.top + box.height / 2}, "Feature", {.anchor = Anchor::middle, .angle = -90});
  sheet.top = box.bottom() + (upright ? widest(channels) + 14 : 23);
  svg.text({box.left + box.width / 2, sheet.top}, "Channel", {Anchor::middle});
  const Box bar{box.right() + 14, box.top, 10, 130};
  draw_colour_bar(svg, bar, scale);
  sheet.top = std::max(sheet.top, bar.bottom()) + 8;

  std::string remarks = grid.has_pairs ? " A pair's value counts half for each of its channels, "
                                         "and a cell is the sum over its pairs."
                                       : "";
  if (features.size() < grid.features.size() || channels.size() < grid.channels.size()) {
    remarks += fmt::format(" The heaviest {} of {} and {} of {} are shown.", features.size(),
                           counted(grid.features.size(), "feature"), channels.size(),
                           counted(grid.channels.size(), "channel"));
  }
  return remarks;
}

std::string draw_bars(FigureSheet& sheet, std::vector<ColumnWeight> weights,
                      const std::string& title) {
  constexpr double kPitch = 14;
  const std::size_t all = weights.size();
  std::ranges::stable_sort(weights, std::greater(), &ColumnWeight::value);
  weights.resize(std::min<std::size_t>(all, 20));
  std::vector<std::string> names;
  names.reserve(weights.size());
  for (const ColumnWeight& weight : weights) names.push_back(weight.column);
  const double left = widest(names) + 18;
  const Plot plot{{left, sheet.top + 4, 400, kPitch * static_cast<double>(names.size())},
                  axis_around(0, weights[0].value, title)};
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const double y = plot.box.top + kPitch * static_cast<double>(i);
    sheet.svg.text({left - 5, y + kPitch / 2}, shorten(names[i], kLongestName), {Anchor::end});
    sheet.svg.rectangle({left, y + 2, plot.x_at(weights[i].value) - left, kPitch - 4}, kBlue);
  }
  plot.draw_x_axis(sheet.svg);
  sheet.top = plot.box.bottom() + 32;
  return fmt::format(" The heaviest {} of {}. Their names do not say which channel they are from.",
                     weights.size(), counted(all, "column"));
}

}  // namespace

std::vector<Figure> importance_figure(const Case& shown) {
  const bool by_model = !shown.subject.importances.empty();
  std::vector<ColumnWeight> weights =
      by_model ? shown.subject.importances : shown.subject.selected_shares;
  double total = 0;
  for (const ColumnWeight& weight : weights) total += weight.value;
  if (total <= 0) return {};
  for (ColumnWeight& weight : weights) weight.value *= by_model ? 100 / total : 100;

  FigureSheet sheet(shown.label + (by_model ? ": feature importance" : ": selected features"),
                    {&shown.run});
  const std::string title = by_model ? "Importance (% of total)" : "Selected (% of folds)";
  const Grid grid = grid_of(weights);
  const std::string remarks =
      grid.cells.empty() ? draw_bars(sheet, weights, title) : draw_grid(sheet, grid, title);
  const std::string caption =
      by_model ? "The model's own importances, as the mean over folds and repeats. They show what "
                 "it used in training, which need not be what predicts."
               : "How often each column was selected, over folds and repeats. The model gives no "
                 "importances.";
  return {sheet.finish("importance", caption + remarks)};
}

}  // namespace prodrome

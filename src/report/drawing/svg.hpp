// Shapes and text as SVG. It uses no style sheet, script, id or clip path, so that figures can
// share a page, and open unchanged in a drawing program.
#pragma once

#include <span>
#include <string>
#include <string_view>

namespace prodrome {

// Lengths are in quarters of a millimetre, from the top left corner.

/// 180 mm: two columns of a journal.
inline constexpr double kFigureWidth = 720;
/// About 7 pt.
inline constexpr double kFontSize = 10;

struct Point {
  double x = 0;
  double y = 0;
};

struct Box {
  double left = 0;
  double top = 0;
  double width = 0;
  double height = 0;

  [[nodiscard]] double right() const { return left + width; }
  [[nodiscard]] double bottom() const { return top + height; }
};

struct Stroke {
  std::string_view colour;
  double width = 1;
  /// As stroke-dasharray; empty for a solid line.
  std::string_view dashes;
};

enum class Anchor { start, middle, end };

struct TextStyle {
  Anchor anchor = Anchor::start;
  std::string_view colour = "#222222";
  bool bold = false;
  double size = kFontSize;
  /// Degrees clockwise about the anchor.
  double angle = 0;
};

enum class Shape { circle, square, triangle, diamond, down_triangle, cross, ring };

class Svg {
 public:
  void rectangle(const Box& box, std::string_view fill);
  void outline(const Box& box, const Stroke& stroke);
  void line(Point from, Point to, const Stroke& stroke);
  /// A single point shows as a dot.
  void polyline(std::span<const Point> points, const Stroke& stroke);
  void polygon(std::span<const Point> points, std::string_view fill);
  void marker(Point centre, Shape shape, std::string_view colour, double radius = 3);
  /// `at.y` is the middle of the letters.
  void text(Point at, std::string_view content, const TextStyle& style = {});

  [[nodiscard]] const std::string& elements() const { return elements_; }

 private:
  std::string elements_;
};

/// An estimate that holds for the widest of the fonts that a viewer may choose.
double text_width(std::string_view text, double size = kFontSize);

/// An <svg> element, which is also a whole file. It shows the drawing from `top` to `bottom`.
std::string svg_document(const Svg& drawing, double bottom, std::string_view title, double top = 0);

}  // namespace prodrome

// Square plots side by side, which are smaller the more there are.
#pragma once

#include "report/figures/figure.hpp"

namespace prodrome {

class Panels {
 public:
  /// Takes the room for `count` of them on `sheet`, which must outlive it.
  Panels(FigureSheet& sheet, std::size_t count);

  /// Draws an empty one. Only the lowest ones and those on the left have their axes' titles.
  [[nodiscard]] Plot draw(std::size_t index, const std::string& heading, Axis x, Axis y) const;
  [[nodiscard]] bool is_large() const { return across_ <= 3; }

 private:
  [[nodiscard]] Box box_of(std::size_t index) const;

  Svg& svg_;
  std::size_t count_;
  std::size_t across_;
  double top_;
};

}  // namespace prodrome

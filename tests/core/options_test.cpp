#include "prodrome/core/catalog.hpp"
#include "support/support.hpp"

namespace prodrome {
namespace {

using test::fails_with;

enum class Colour { red, green };

struct Shape : Component {
  int corners = 3;
  Duration life = minutes(2);
  Colour colour = Colour::red;
  std::optional<double> size;

  static const Catalog<Shape>& catalog() {
    static const Catalog<Shape> entries = {{"polygon", "", std::make_unique<Shape>}};
    return entries;
  }
  void declare(Options& options) override {
    options.add("corners", corners, "").at_least(3);
    options.add("life", life, "").above(0);
    options.add_enum("colour", colour, {"red", "green"}, "");
    options.add("size", size, "").below(1);
  }
};

struct Drawing {
  std::vector<Choice<Shape>> shapes;
  void declare(Options& options) { add_choices(options, "shapes", shapes, ""); }
};

Drawing drawing(const std::string& shapes) {
  Drawing result;
  options_of(result).read(Json::parse(R"({"shapes": )" + shapes + "}"));
  return result;
}

TEST(Options, ResolvedSpecHoldsGivenValuesAndDefaults) {
  const Drawing read = drawing(R"([{"type": "polygon", "life": "1.5 h", "colour": "green"}])");
  EXPECT_EQ(read.shapes.at(0)->life.seconds, 5400);
  EXPECT_EQ(
      read.shapes.at(0).spec().dump(),
      R"({"type": "polygon", "corners": 3, "life": "90min", "colour": "green", "size": null})");
}

TEST(Options, ErrorsGiveThePathTheCauseAndTheRemedy) {
  const auto with = [](const std::string& keys) {
    return [keys] { drawing(R"(["polygon", {"type": "polygon", )" + keys + "}]"); };
  };
  EXPECT_TRUE(fails_with(with(R"("cornrs": 4)"), {"shapes[1].cornrs: unknown", R"("corners"?)"}));
  EXPECT_TRUE(fails_with(with(R"("corners": 2)"), {"shapes[1].corners: 2", "at least 3"}));
  EXPECT_TRUE(fails_with(with(R"("corners": 3.5)"), {"whole number"}));
  EXPECT_TRUE(fails_with(with(R"("life": 30)"), {"life", "unit"}));
  EXPECT_TRUE(fails_with(with(R"("life": "0s")"), {"above 0s"}));
  EXPECT_TRUE(fails_with(with(R"("size": 1)"), {"below 1"}));
  EXPECT_TRUE(fails_with(with(R"("colour": "gren")"), {R"("green"?)"}));
  EXPECT_TRUE(fails_with([] { drawing(R"(["poligon"])"); }, {"unknown type", R"("polygon"?)"}));
  EXPECT_THROW(with(R"("corners": "x")")(), UsageError);
}

TEST(Duration, ReadsUnitsAndRefusesTheRest) {
  EXPECT_EQ(parse_duration("250ms").seconds, 0.25);
  EXPECT_EQ(parse_duration(" 2 Hours ").seconds, 7200);
  EXPECT_EQ(parse_duration(format_duration({1.953125})).seconds, 1.953125);
  for (const char* bad : {"", "s", "15", "15m", "-1s", "nans", "1e99d"}) {
    EXPECT_THROW(parse_duration(bad), UsageError) << bad;
  }
}

}  // namespace
}  // namespace prodrome

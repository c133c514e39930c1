#include "prodrome/core/text.hpp"

#include <bit>
#include <cmath>

#include "prodrome/core/encoding.hpp"
#include "prodrome/core/json.hpp"
#include "prodrome/core/random.hpp"
#include "support/support.hpp"

namespace prodrome {
namespace {

using namespace std::string_view_literals;
using test::fails_with;

TEST(Text, NumbersMustFillTheirField) {
  EXPECT_EQ(parse_number(" +1.5e2\xC2\xA0"), 150);
  for (const char* bad : {"", "1.5x", "1,5", "nan", "inf", "+-1", "1e999"}) {
    EXPECT_FALSE(parse_number(bad)) << bad;
  }
}

TEST(Text, NaturalOrderComparesDigitsByValue) {
  EXPECT_TRUE(natural_less("PN10-2", "PN10-10"));
  EXPECT_FALSE(natural_less("PN10-10", "PN10-2"));
  EXPECT_NE(natural_less("a01", "a1"), natural_less("a1", "a01"));
}

TEST(Encoding, EveryWayOfSavingGivesTheSameText) {
  for (const std::string_view bytes :
       {"a\xC3\xA9\n\xE2\x82\xAC"sv, "\xEF\xBB\xBF\x61\xC3\xA9\r\n\xE2\x82\xAC"sv,
        "a\xE9\r\x80\x1A"sv, "\xFF\xFE\x61\0\xE9\0\n\0\xAC\x20"sv,
        // One stray byte of Windows-1252 leaves the rest of a UTF-8 file as it is.
        "a\xE9\n\xE2\x82\xAC"sv, "a\xC3\xA9\n\x80"sv}) {
    EXPECT_EQ(decode_text(bytes), "aé\n€");
  }
  EXPECT_EQ(decode_text("\0o\0n\0s\0e\0t\0,\0f\0i\0n\0\n\x20\xAC"sv), "onset,fin\n€");
  EXPECT_EQ(decode_text("o\0n\0s\0e\0t\0,\0f\0i\0n\0\n\0\xAC\x20"sv), "onset,fin\n€");
  // Some of these characters lie across the pieces that the converter is given.
  std::string euros;
  while (euros.size() < 200'000) euros += "€";
  EXPECT_EQ(decode_text(euros + "\x80"), euros + "€");
  EXPECT_TRUE(fails_with([] { decode_text("PK\3\4\0\0x"sv); }, {"not a text file"}));
}

TEST(Json, AllowsCommentsAndTrailingCommasButNotInsideText) {
  const Json json = Json::parse("{/* a, ] */ \"a\": [1, 2.5, // b\n], \"b\": \"\\\",]//\",}");
  EXPECT_EQ(json.dump(), R"({"a": [1, 2.5], "b": "\",]//"})");
  EXPECT_EQ(Json::parse(json.pretty()), json);
}

TEST(Json, RefusesWhatIsAmbiguousOrTooDeep) {
  EXPECT_TRUE(fails_with([] { Json::parse(R"({"a": 1, "a": 2})"); }, {"twice"}));
  EXPECT_TRUE(fails_with([] { Json::parse("{\n\n'a': 1}"); }, {"line 3"}));
  EXPECT_TRUE(fails_with([] { Json::parse(std::string(100000, '[')); }, {"64 levels"}));
}

TEST(Json, FloatsSurviveTheTextAndUndefinedIsNull) {
  Random random(1);
  for (int i = 0; i < 20000; ++i) {
    const auto value = std::bit_cast<float>(static_cast<std::uint32_t>(random.next()));
    if (!std::isfinite(value)) continue;
    ASSERT_EQ(Json::parse(Json(value).dump()).as<float>(), value);
  }
  EXPECT_EQ(Json(0.1F).dump(), "0.1");
  EXPECT_TRUE(Json(std::nan("")).is_null());
}

}  // namespace
}  // namespace prodrome

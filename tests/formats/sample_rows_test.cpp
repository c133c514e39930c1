#include "prodrome/formats/sample_rows.hpp"

#include <fmt/core.h>

#include "prodrome/core/files.hpp"
#include "prodrome/core/text.hpp"
#include "support/support.hpp"

namespace prodrome {
namespace {

using namespace std::string_literals;
using test::fails_with;

/// "names: row / row /", read in pieces of this many bytes.
std::string decode(SampleRows& rows, std::string_view bytes, std::size_t piece) {
  std::string text;
  for (std::size_t first = 0; first <= bytes.size(); first += piece) {
    rows.append(bytes.substr(first, piece));
    if (first + piece > bytes.size()) rows.close();
    while (rows.next()) {
      if (text.empty()) text = join(rows.header(), "|") + ":";
      for (std::size_t c = 0; c < rows.columns(); ++c) text += fmt::format(" {}", rows.value(c));
      text += " /";
    }
  }
  return text;
}

std::string text(std::string_view bytes, const std::vector<std::string>& labels = {"C3", "C4"}) {
  std::string whole = decode(*text_rows(labels), bytes, 1 << 30);
  EXPECT_EQ(decode(*text_rows(labels), bytes, 1), whole);
  return whole;
}

TEST(SampleRows, TextIsReadAsToolsWriteIt) {
  for (const char* bytes :
       {"1.5,-2\n3,4e1\n", " 1.5   -2 \r\n\r\n+3 40", "1.5\t\u22122\r3\t40\r",
        "1,5;-2;\n\"3\";40,0;\n;;\n", "# from the ward\n1.5, -2\n# note\n3, 40\n"}) {
    EXPECT_EQ(text(bytes), ": 1.5 -2 / 3 40 /") << bytes;
  }
  for (const char* bytes :
       {"\xEF\xBB\xBF\"C4\",\"C3\"\r\n1,2\r\n", "# C4 C3\n1 2\n", "# C3 C4\nC4,C3\nuV,uV\n1,2\n",
        "# C4,C3\n1 2\n", "A title, with commas, too\n\nC4;C3\n# then a long comment\n1;2\n"}) {
    EXPECT_EQ(text(bytes), "C4|C3: 1 2 /") << bytes;
  }
  EXPECT_EQ(text("2,1\n2,1\n", {"1", "2"}), "2|1: 2 1 /");
  EXPECT_EQ(text("nan,-inf\n"), ": nan -inf /");
}

TEST(SampleRows, ALineIsReadyAtItsFirstLineEnd) {
  const auto rows = text_rows({});
  rows->append("1,2");
  EXPECT_FALSE(rows->next());
  rows->append("5\r");
  ASSERT_TRUE(rows->next());
  EXPECT_EQ(rows->value(1), 25);
}

TEST(SampleRows, BadTextIsRefusedWithItsPlace) {
  EXPECT_TRUE(fails_with([] { text("1,2\r\n\r\n3,4,5\r\n"); }, {"line 3", "3 values", "has 2"}));
  EXPECT_TRUE(fails_with([] { text("C3,C4\n1\n"); }, {"line 2", "header has 2"}));
  EXPECT_TRUE(fails_with([] { text("1,2\n3,4x\n"); }, {"line 2, column 2", R"("4x" is not)"}));
  EXPECT_TRUE(fails_with([] { text("1,2\n3,\n"); }, {"line 2, column 2", R"("" is not)"}));
  EXPECT_TRUE(fails_with([] { text("1,2\n,\n3,4\n"); }, {"line 2", "empty"}));
  EXPECT_TRUE(fails_with([] { text("1,2\n#N/A,4\n"); }, {"line 2, column 1"}));
  EXPECT_TRUE(fails_with([] { text("1\t1,234\n"); }, {"column 2", "comma"}));
  EXPECT_TRUE(fails_with([] { text("1,5;1.234\n"); }, {"column 2", "another decimal mark"}));
  EXPECT_TRUE(fails_with(
      [] {
        text(
            "\xFF\xFE"
            "1\0,\0"s);
      },
      {"line 1", "UTF-8"}));
  EXPECT_TRUE(fails_with([] { text(std::string(2 << 20, '1')); }, {"line 1", "longer"}));
  EXPECT_TRUE(fails_with([] { text(join(std::vector(200, "a"s), "\n")); }, {"line 101"}));
}

TEST(SampleRows, Float32IsToldFromWhatIsNot) {
  const auto floats = [](std::string_view bytes) { return decode(*float32_rows(2), bytes, 3); };
  const std::string two = "\0\0\x80\x3F\0\0\x20\xC1"s;
  EXPECT_EQ(floats(two + two), ": 1 -10 / 1 -10 /");
  EXPECT_TRUE(fails_with([&] { floats(two + "abc"); }, {"sample 2", "3 of its 8 bytes"}));
  EXPECT_TRUE(fails_with([&] { floats(join(std::vector(99, "12.5,-3"s), "\n")); }, {"is text"}));
  EXPECT_NO_THROW(floats(join(std::vector(100, "33,A"s), "")));
  const std::vector<double> doubles = {1.5, 0.3, 0.7, 33.37};
  EXPECT_TRUE(fails_with([&] { floats(bytes_of(std::span(doubles))); }, {"column 1", "float32"}));
}

}  // namespace
}  // namespace prodrome

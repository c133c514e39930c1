// Workbooks, and dates as people write them.

#include "prodrome/formats/table.hpp"
#include "support/support.hpp"
#include "support/workbook_builder.hpp"

namespace prodrome {
namespace {

using test::fails_with;
using test::number_cell;
using test::sheet_data;

/// `date -u -d "2021-03-24 14:02" +%s`
constexpr double kMoment = 1616594520;

std::vector<double> moments_in(Table table) {
  std::vector<double> times;
  while (table.next()) times.push_back(table.moment(table.column({"time"})).seconds);
  return times;
}

TEST(WrittenTimes, EverySpellingGivesTheSameMoment) {
  for (const std::string text :
       {"2021-03-24 14:02", "2021/3/24 14:02:00", "24/03/2021 14:02", "3/24/21 2:02 PM",
        "24.03.2021 14.02.00", "24-Mar-21 14:02", "March 24th, 2021 at 2:02 p.m.",
        "24. März 2021 14:02 Uhr", "Wed 24 mars 2021 14h02", "14:02 24/03/2021",
        "2021年3月24日 14:02", "24. Mrz 21 14:02", "mié., 24 mar. 2021 2:02 p. m.",
        "2021. 3. 24. 오후 2:02:00", "24 марта 2021 г., 14:02", "24MAR2021:14:02:00",
        "Wed Mar 24 14:02:00 2021", "3/24/2021 2:02:00\u202FPM"}) {
    EXPECT_EQ(moments_in({"n;time\n1;" + text, "t", {{"time"}}}), std::vector{kMoment}) << text;
  }
  for (const char* text :
       {"31/04/2021 10:00", "24/03/2021 25:00", "24/03 10:00", "13:00 am", "soon"})
    EXPECT_FALSE(parse_written_time(text)) << text;
}

TEST(WrittenTimes, TheWholeTableSettlesDayAndMonth) {
  const auto first = [](const std::string& text) {
    return moments_in({text, "t", {{"time"}}}).at(0);
  };
  const double fourth_of_march = kMoment - 20 * kSecondsPerDay;
  EXPECT_EQ(first("date,time\n04/03/2021,14:02\n24/03/2021,0:00"), fourth_of_march);
  EXPECT_EQ(first("date,time\n03/04/2021,14:02\n03/24/2021,0:00"), fourth_of_march);
  EXPECT_EQ(first("Date (mm/dd/yyyy),time\n03/04/2021,14:02"), fourth_of_march);
  EXPECT_TRUE(fails_with([&] { first("date,time\n04/03/2021,14:02"); }, {"line 2", "ambiguous"}));
}

TEST(Workbook, CellsAreReadByTheirFormatsInEitherCalendar) {
  const test::TempFolder folder;
  for (const bool from_1904 : {false, true}) {
    const std::string day = from_1904 ? "42817" : "44279";
    const test::WorkbookBuilder book{
        {{"Notes", sheet_data({{"Nothing here"}})},
         {"Times",
          sheet_data({{"Title"},
                      {R"(<c r="B2" t="s"><v>0</v></c>)", R"(<c t="s"><v>1</v></c>)"},
                      {R"(<c r="C3" s="1"><v>)" + day + ".584722222222</v></c>"},
                      {"", number_cell(day, 2), number_cell("0.584722222222", 3), "remark"},
                      {"", "", number_cell("44279.5", 4)}})}},
        "<si><t>Date</t></si><si><r><t>Ti</t></r><r><t>me</t></r></si>",
        from_1904};
    EXPECT_EQ(moments_in({folder.write("a.xlsx", book.bytes()), {{"time"}}}),
              (std::vector{kMoment, kMoment, 44279.5}));
  }
}

TEST(Workbook, WhatCannotBeReadIsRefusedByName) {
  const test::TempFolder folder;
  const auto reading = [&](const std::string& bytes) {
    return [&, bytes] { moments_in({folder.write("a.xlsx", bytes), {{"time"}}}); };
  };
  const auto book = [](const std::string& cell) {
    return test::WorkbookBuilder{{{"a", sheet_data({{"time"}, {cell}})}}}.bytes();
  };
  EXPECT_TRUE(fails_with(reading(book("<c><f>A1</f></c>")), {"a.xlsx", "row 2", "formula"}));
  EXPECT_TRUE(fails_with(reading(book("1").substr(0, 300)), {"cut off"}));
  EXPECT_TRUE(fails_with(reading(book(std::string(24 << 20, '1'))), {"unpacks to more than"}));
  EXPECT_TRUE(fails_with(reading("\xD0\xCF\x11\xE0"), {".xls", "Save it as"}));
  const std::string rows = sheet_data({{"time"}, {"1"}});
  EXPECT_TRUE(fails_with(reading(test::WorkbookBuilder{{{"a", rows}, {"b", rows}}}.bytes()),
                         {"could each be the table"}));
}

}  // namespace
}  // namespace prodrome

// Workbooks, and dates as people write them.

#include "formats/tables/cell_format.hpp"
#include "formats/tables/one_clock.hpp"
#include "prodrome/core/text.hpp"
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
  for (const std::string text : {"2021-03-24 14:02",
                                 "2021/3/24 14:02:00",
                                 "24/03/2021 14:02",
                                 "3/24/21 2:02 PM",
                                 "24.03.2021 14.02.00",
                                 "24-Mar-21 14:02",
                                 "March 24th, 2021 at 2:02 p.m.",
                                 "24. März 2021 14:02 Uhr",
                                 "Wed 24 mars 2021 14h02",
                                 "14:02 24/03/2021",
                                 "2021年3月24日 14:02",
                                 "24. Mrz 21 14:02",
                                 "24-III-21 2:02 nachm.",
                                 "星期三, 24 三月 2021 14:02",
                                 "quarta-feira, 24 março 2021 14:02",
                                 "mié., 24 mar. 2021 2:02 p. m.",
                                 "2021. 3. 24. 오후 2:02:00",
                                 "24 марта 2021 г., 14:02",
                                 "24MAR2021:14:02:00",
                                 "Wed Mar 24 14:02:00 2021",
                                 "3/24/2021 2:02:00\u202FPM"}) {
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

TEST(CellFormat, ATimeKeepsWhatItsFormatShowsAndLosesNothingThatIsStored) {
  const std::vector<std::tuple<std::string, double, std::string>> cases = {
      {"h:mm:ss AM/PM", 50520, "2:02:00 PM"},
      {R"([$-409]h:mm\ AM/PM;@)", 120, "12:02 AM"},
      {R"([$-F400]h:mm:ss\ AM/PM)", 120, "0:02:00"},
      {"h:mm", 7800, "2:10"},
      {"h:mm", 7815, "2:10:15"},
      {"mm:ss", 120, "0:02:00"},
      {"mm:ss.0", 36120.5, "10:02:00.500"},
      {"[mm]:ss", 5400, "1:30:00"},
      {"[h]:mm", 93600, "26:00"},
      {"[h]:mm:ss", 1200 * kSecondsPerDay, "28800:00:00"},
      {"[h]:mm:ss", -60, "-0:01:00"},
      {"h:mm", 44279 * kSecondsPerDay + 50520, "2021-03-24T14:02:00"},
      {"yyyy-mm-dd hh:mm", kSecondsPerDay + 50520, "1900-01-01T14:02:00"},
      {"[Magenta]mmmm", 44279 * kSecondsPerDay, "2021-03-24"}};
  for (const auto& [code, seconds, shown] : cases)
    EXPECT_EQ(CellFormat(code).show(seconds / kSecondsPerDay, false), shown) << code;
  EXPECT_EQ(CellFormat::built_in(18).show(0.5, false), "12:00 PM");
  EXPECT_EQ(CellFormat::built_in(20).show_iso("1899-12-31T02:10:00", false), "2:10");
  EXPECT_EQ(CellFormat::built_in(19).show_iso("14:02:00", true), "2:02:00 PM");
  for (const bool from_1904 : {false, true})
    EXPECT_EQ(CellFormat::built_in(14).show_iso("2021-03-24T00:00:00Z", from_1904), "2021-03-24");
}

TEST(CellFormat, ANumberKeepsItsZerosAndItsUnitAndIsNeverRounded) {
  const std::vector<std::tuple<std::string, double, std::string>> cases = {
      {"General", 0.25, "0.25"},
      {"000", 7, "007"},
      {"000", 100000, "100000"},
      {R"("P"00)", 7, "P07"},
      {R"(00\:00\:00)", 90200, "09:02:00"},
      {"0", 0.00125, "0.00125"},
      {"0.00", 10.3, "10.30"},
      {"#,##0.0;[Red]-#,##0.0", -1234.56, "-1234.56"},
      {"0%", 0.07, "7%"},
      {"0.0%", 0.12345, "12.345%"},
      {"0.0,", 1500, "1.5"},
      {R"(0 "min")", 2, "2 min"},
      {R"(General" min")", 0.5, "0.5 min"},
      {R"(_("$"* #,##0_))", 12, "12"},
      {"0.00E+00", 1500, "1500"}};
  for (const auto& [code, number, shown] : cases)
    EXPECT_EQ(CellFormat(code).show(number, false), shown) << code;
}

/// The cells of a sheet with one column.
std::vector<std::string> shown(const std::vector<std::string>& cells,
                               const std::string& settings = "") {
  std::vector<std::vector<std::string>> rows = {{"x"}};
  for (const std::string& cell : cells) rows.push_back({cell});
  const test::TempFolder folder;
  const test::WorkbookBuilder book{.sheets = {{"a", sheet_data(rows)}}, .settings = settings};
  Table table(folder.write("a.xlsx", book.bytes()), {{"x"}});
  std::vector<std::string> texts;
  while (table.next()) texts.push_back(table.cell(0));
  return texts;
}

TEST(Workbook, EveryTypeOfCellGivesWhatItShows) {
  EXPECT_EQ(shown({"P01_x000D_", "a_x005F_x0041_b", "_x00e4__xD83D__xDE00_", "pos_x_y_z_",
                   R"(<c t="b"><v>1</v></c>)", R"(<c t="b"><v>0</v></c>)",
                   R"(<c t="e"><f>1/0</f><v>#DIV/0!</v></c>)",
                   R"(<c t="d" s="3"><v>1899-12-30T14:02:00</v></c>)"}),
            (std::vector<std::string>{"P01", "a_x0041_b", "ä😀", "pos_x_y_z_", "TRUE", "FALSE",
                                      "#DIV/0!", "14:02:00"}));
}

TEST(Workbook, AFormulasZeroCountsOnlyIfItWasCalculated) {
  const std::string zero = "<c><f>B1</f><v>0</v></c>";
  const std::string on_loading = R"(<calcPr fullCalcOnLoad="1"/>)";
  EXPECT_EQ(shown({zero}, R"(<calcPr calcId="191029"/>)").at(0), "0");
  EXPECT_TRUE(test::contains(shown({zero}, on_loading).at(0), {"never calculated"}));
  EXPECT_EQ(shown({zero, "<c><f>B2</f><v>5</v></c>"}, on_loading).at(0), "0");
  EXPECT_EQ(shown({number_cell("0")}, on_loading).at(0), "0");
}

/// The last of `rows` times, as the clock of their table reads it.
double last_time(const std::string& header, double first, double step, int rows,
                 double decimals = 9) {
  std::string text = header + "\n";
  const double scale = std::pow(10, decimals);
  for (int i = 0; i < rows; ++i)
    text += format_number(std::round((first + i * step) * scale) / scale) + "\n";
  Table table(text, "t", {{"time"}});
  OneClock clock(table, 0, std::nullopt);
  double time_s = 0;
  while (table.next()) time_s = clock.read(table, 0);
  return time_s;
}

TEST(OneClock, NumbersAreDaysWhereOnlyThatFits) {
  const double two_o_clock = kMoment - 120;
  EXPECT_EQ(last_time("time", 44279, 1.0 / 24, 15), two_o_clock);
  EXPECT_EQ(last_time("time", 44279, 1.0 / 24, 15, 5), two_o_clock);
  EXPECT_EQ(last_time("time", 738239, 1.0 / 1440, 843), kMoment);
  EXPECT_EQ(last_time("time", 44279, 30, 15), 44699);
  EXPECT_EQ(last_time("time", 44279, 1, 3601), 47879);
  EXPECT_EQ(last_time("time", 0, 0.25, 5), 1);
  EXPECT_TRUE(fails_with([] { last_time("time", 44279, 1, 200); }, {"line 2", "days", "time (s)"}));
  EXPECT_EQ(last_time("time (s)", 44279, 1, 200), 44478);

  Table table("date,time\n2021-03-24,0.25\n44279,0.5\n", "t", {{"time"}});
  OneClock clock(table, 1, std::nullopt);
  for (const double hours_earlier : {8, 2}) {
    ASSERT_TRUE(table.next());
    EXPECT_EQ(clock.read(table, 1), two_o_clock - hours_earlier * 3600);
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

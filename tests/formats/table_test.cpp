#include "prodrome/formats/table.hpp"

#include <algorithm>
#include <bit>

#include "prodrome/formats/document.hpp"
#include "prodrome/formats/npy.hpp"
#include "prodrome/formats/sample_lines.hpp"
#include "support/support.hpp"

namespace prodrome {
namespace {

using namespace std::string_literals;
using test::fails_with;

std::vector<double> times_in(const std::string& text) {
  Table table(text, "t.csv", {{"subject"}, {"onset"}});
  std::vector<double> times;
  while (table.next()) times.push_back(table.time(table.column({"onset"})).seconds);
  return times;
}

TEST(Table, EveryWayOfSavingGivesTheSameNumbers) {
  for (const char* text : {
           "subject,onset\na,3723.5\nb,1000\n",
           ("Seizures of \"ward 3\n\n Onset (s) ,Note,SUBJECT,\n3723.5,\"x, "
            "\"\"y\"\"\ny\",a,\n,,,\n1e3,,b"),
           "sep=;\nsubject;onset\na;3723,5\nb;1.000\n",
           "subject\tonset\na\t3\u00A0723,5\n# a \"comment\nsubject\tonset\nb\t1 000\n",
           "subject,onset\na,\"3,723.5\"\nb,\"1,000\"\n",
           "subject\tonset\na\t3.723,5\nb\t1.000\n",
           "subject,onset\na,\"3723,5\"\nb,1.000\n",
           "subject,onset\na,３７２３．５\nb,１０００\n",
           "subject   onset\na   1:02:03.5\nb   0:16:40\n",
       }) {
    EXPECT_EQ(times_in(text), (std::vector<double>{3723.5, 1000})) << text;
  }
  EXPECT_EQ(times_in("subject,onset\na,1970-01-02 00:00:01.5\nb,2001-09-09T01:46:40Z"),
            (std::vector<double>{86401.5, 1e9}));
}

TEST(Table, WholeNumbersThatGainAMarkAtAThousandAreGrouped) {
  for (const std::string mark : {".", ","}) {
    std::string text = "subject;onset\n";
    for (const char* group : {"", "1"}) {
      for (int i = 1; i <= 5; ++i)
        text += std::string("a;") + group + (*group == 0 ? "" : mark) + std::to_string(i) + "00\n";
    }
    EXPECT_EQ(times_in(text).back(), 1500);
  }
  EXPECT_TRUE(fails_with([] { times_in("subject\tonset\tleads\na\t1.500\t1,2"); }, {"could be"}));
  EXPECT_EQ(times_in("subject\tonset\na\t1.500\nb\t2"), (std::vector<double>{1.5, 2}));
}

TEST(Table, WhatIsAmbiguousNamesTheFileTheLineAndTheCause) {
  const auto reading = [](const std::string& text) { return [text] { times_in(text); }; };
  EXPECT_TRUE(fails_with(reading("subject;onset\na;1.234"), {"t.csv: line 2", "1.234 or 1234"}));
  EXPECT_TRUE(fails_with(reading("subject,onset\n\na,12,5"), {"line 3", "3 fields"}));
  EXPECT_TRUE(fails_with(reading("subject,onset\na,12:30"), {"line 2", "ambiguous"}));
  EXPECT_TRUE(fails_with(reading("subject,onset\na,01/02/2020 10:00:00"), {"line 2", "ambiguous"}));
  EXPECT_TRUE(fails_with(reading("subject,onset\na,"), {"line 2", "onset is empty"}));
  EXPECT_TRUE(fails_with(reading("subject,onset\na,\"1"), {"line 2", "never closed"}));
  EXPECT_TRUE(fails_with(reading("subject,onset,Onset\na,1,2"), {"line 1", "two columns"}));
  EXPECT_TRUE(fails_with(reading("subject,onset (min)\na,1"), {"t.csv", "subject, onset"}));
  EXPECT_TRUE(fails_with(reading("subject,onset\n" + std::string(17 << 20, '1')), {"16 MB"}));
}

TEST(Table, ATableOfNumbersMayHaveAHeaderOrNot) {
  for (const char* text : {"1.5,2\n3,4\n", "a;b\n1,5;2\n3;4", "Title\n\na,b\n1.5,2\n3,4"}) {
    Table table(text, "t", {});
    ASSERT_TRUE(table.next());
    EXPECT_EQ(table.number(0), 1.5) << text;
    EXPECT_EQ(table.width(), 2);
  }
  // R's row names, or one column with decimal commas, must not pass for two columns.
  EXPECT_TRUE(fails_with([] { Table("x\n1,5\n", "t", {}).next(); }, {"line 2", "2 fields"}));
}

TEST(SampleLines, ALostLineIsAnErrorAndNotAShift) {
  EXPECT_EQ(parse_sample_lines("  12\n-3\n4.5 \n1,25\n\n"),
            (std::vector<float>{12, -3, 4.5, 1.25}));
  EXPECT_TRUE(fails_with([] { parse_sample_lines("1\n\n2"); }, {"line 2"}));
}

std::string npy(const std::string& dictionary, const std::string& data) {
  return "\x93NUMPY\1\0"s + static_cast<char>(dictionary.size()) + '\0' + dictionary + data;
}

TEST(Npy, BigEndianFortranDoublesReadAsTheSameMatrix) {
  const test::TempFolder folder;
  std::string data;
  for (const double value : {1, 4, 2, 5, 3, 6}) {
    const auto bytes = std::bit_cast<std::array<char, 8>>(value);
    data.append(bytes.rbegin(), bytes.rend());
  }
  const std::string header = "{'descr': '>f8', 'fortran_order': True, 'shape': (2, 3), }";
  const Matrix read = NpyReader(folder.write("a.npy", npy(header, data))).read_all();
  EXPECT_TRUE(std::ranges::equal(read.values(), std::vector<float>{1, 2, 3, 4, 5, 6}));

  NpyWriter writer(folder / "b.npy", 2);
  writer.append(read.view().slice_columns(1, 2));
  writer.commit();
  EXPECT_TRUE(std::ranges::equal(NpyReader(folder / "b.npy").read_all().values(),
                                 std::vector<float>{2, 3, 5, 6}));

  const auto opening = [&](const std::string& bytes) {
    return [&, bytes] { (void)NpyReader(folder.write("c.npy", bytes)).read_all(); };
  };
  EXPECT_TRUE(fails_with(opening(npy(header, data.substr(8))), {"c.npy", "cut off"}));
  EXPECT_TRUE(
      fails_with(opening(npy("{'descr': '|O', 'fortran_order': False, 'shape': (1,), }", "")),
                 {"plain numbers"}));
  EXPECT_TRUE(fails_with(
      opening(
          npy("{'descr': '<f4', 'fortran_order': False, 'shape': (4611686018427387904, 4), }", "")),
      {"promises"}));
}

TEST(Document, ALaterVersionIsRefusedByName) {
  Json document = new_document("model");
  EXPECT_NO_THROW(check_document(document, "model"));
  document["version"] = 2;
  EXPECT_TRUE(fails_with([&] { check_document(document, "model"); },
                         {"prodrome-model version 2", "Upgrade"}));
}

}  // namespace
}  // namespace prodrome

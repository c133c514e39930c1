#include "prodrome/formats/edf.hpp"

#include <edflib.h>

#include <cmath>

#include "prodrome/formats/edflib.hpp"
#include "prodrome/formats/time_text.hpp"
#include "support/edf_builder.hpp"
#include "support/support.hpp"

namespace prodrome {
namespace {

using test::annotation;
using test::contains;
using test::EdfBuilder;
using test::fails_with;
using test::stamp;

std::vector<float> samples_of(const EdfFile& file, std::size_t signal,
                              EdfFile::Unit unit = EdfFile::Unit::microvolts) {
  Matrix block;
  file.read({&signal, 1}, 0,
            file.header().records * file.header().signals[signal].samples_per_record, unit, block);
  return {block.values().begin(), block.values().end()};
}

class Edf : public ::testing::Test {
 protected:
  EdfFile open(const std::string& bytes) { return EdfFile(folder.write("a.edf", bytes)); }
  EdfFile open() { return open(made.bytes()); }
  std::string start() { return format_date_time(open().header().start_clock_s.value()); }

  test::TempFolder folder;
  EdfBuilder made;
};

TEST_F(Edf, ScalesToMicrovoltsAndNeverClamps) {
  made.signals = {{"a", 2, "mV", "0", "10", "-10", "10"},
                  {"b", 2, "\xB5V", "5,5", "-5,5", "-11", "11"}};
  made.records = 1;
  made.value = [](int /*signal*/, int n) { return n == 0 ? -10 : 30; };
  const EdfFile file = open();
  EXPECT_EQ(samples_of(file, 0), (std::vector<float>{0, 20000}));
  EXPECT_EQ(samples_of(file, 0, EdfFile::Unit::as_stored), (std::vector<float>{0, 20}));
  EXPECT_EQ(samples_of(file, 1), (std::vector<float>{5, -15}));
  EXPECT_EQ(file.header().signals[1].unit, "µV");
}

TEST_F(Edf, ReadsAnyRangeOfShortAndLongRecordsOfBothWidths) {
  made.value = [](int signal, int n) { return (signal == 0 ? -1 : 1) * (n % 30011); };
  for (const bool bdf : {false, true}) {
    for (const int samples : {7, 30000, 90000}) {
      made.bdf = bdf;
      made.signals = {{"a", samples}, {"slow", 1}, {"b", samples}};
      const std::vector<std::size_t> signals = {2, 0};
      Matrix block;
      open().read(signals, samples - 2, samples + 5, EdfFile::Unit::as_stored, block);
      for (int i = 0; i < samples + 5; ++i) {
        ASSERT_EQ(block(0, i), made.value(2, samples - 2 + i));
        ASSERT_EQ(block(1, i), made.value(0, samples - 2 + i));
      }
    }
  }
}

TEST_F(Edf, ReadsBeyondFourGigabytes) {
  made.signals = {{"a", 1000}};
  made.records = 1;
  const std::string record = made.bytes().substr(512);
  made.declared_records = "2200000";
  OutputFile sparse(folder / "big.edf");
  sparse.write(made.bytes());
  sparse.write_at(512 + 2000ULL * 2199999, record);
  sparse.commit();
  const std::size_t signal = 0;
  Matrix block;
  EdfFile(folder / "big.edf").read({&signal, 1}, 2199999999, 1, EdfFile::Unit::as_stored, block);
  EXPECT_EQ(block(0, 0), 999);
}

TEST_F(Edf, GapsMakeStretchesAtTheirTrueTimesEvenIfMarkedContinuous) {
  made.records = 4;
  made.annotations = {stamp("0.25"), stamp("1.25"),
                      stamp("60.25") + annotation("61", "2", "caf\xE9"), stamp("61.25")};
  for (const char* variant : {"EDF+D", "EDF+C"}) {
    made.reserved = variant;
    const EdfFile file = open();
    ASSERT_EQ(file.stretches().size(), 2);
    EXPECT_EQ(file.stretches()[0].records, 2);
    EXPECT_EQ(file.stretches()[1].start_s, 60);
    EXPECT_EQ(file.annotations().at(0).onset_s, 60.75);
    EXPECT_EQ(file.annotations().at(0).text, "café");
  }
  EXPECT_EQ(start(), "2003-02-01T04:05:06.250000");
  made.reserved = "EDF+D";
  made.annotations[2] = "";
  EXPECT_TRUE(fails_with([&] { open(); }, {"a.edf: record 3", "no time stamp"}));
}

TEST_F(Edf, DatesFollowTheCenturyRuleAndSurviveFaults) {
  made.date = "06.11.76";
  EXPECT_EQ(start(), "2076-11-06T04:05:06");
  made.recording = "Startdate 06-NOV-1976 X";
  EXPECT_EQ(start(), "1976-11-06T04:05:06");
  made.recording = "Startdate 00-XXX-0000 X";
  made.date = "06/11/85";
  made.time = "04:05:61";
  EXPECT_EQ(start(), "1985-11-06T04:06:01");
  EXPECT_EQ(open().header().notes.size(), 2);
  made.date = "42.00.00";
  EXPECT_FALSE(open().header().start_clock_s);
}

TEST_F(Edf, AHeaderThatAnEditorShiftedIsRefused) {
  made.signals = {{"C3", 64}, {"Temp", 64, "\xB0"}};
  std::string bytes = made.bytes();
  EXPECT_TRUE(fails_with([&] { open(bytes.insert(bytes.find('\xB0'), "\xC2")); },
                         {"header is 1 bytes too long"}));
}

TEST_F(Edf, VendorsHabitsAreTolerated) {
  made.reserved = "EDF+D";
  made.signals = {{"empty", 0}, {"C3"}};
  made.annotations = {stamp("0"), "+1\x14\x14" + annotation("1.75", "", "Seizure"), stamp("2")};
  const std::string bytes = made.bytes().replace(1, 1, "\xA0");
  const EdfFile file = open(bytes);
  EXPECT_EQ(samples_of(file, 0).at(5), 105);
  EXPECT_EQ(file.annotations().size(), 1);
  EXPECT_EQ(file.annotations().at(0).onset_s, 1.75);
  const auto cut = folder.write("cut.edf", bytes.substr(0, bytes.size() - 200));
  EXPECT_TRUE(fails_with([&] { (void)EdfFile(cut); }, {"dataset.cut_off_files"}));
  EXPECT_EQ(EdfFile(cut, CutOffFiles::read).header().records, 1);
}

TEST_F(Edf, SmallFaultsAreNotedAndACutOffFileIsRefused) {
  const std::string whole = made.bytes();
  EXPECT_TRUE(contains(open(whole + "xyz").header().notes.at(0), {"3 bytes after"}));
  EXPECT_EQ(open(whole.substr(0, whole.size() - 1)).header().records, 2);
  EXPECT_TRUE(
      fails_with([&] { open(whole.substr(0, whole.size() - 17)); }, {"a.edf", "1 of its 3"}));
  EXPECT_TRUE(fails_with([&] { open(whole.substr(0, 300)); }, {"header is cut off"}));
  EXPECT_TRUE(fails_with([&] { open("<html>"); }, {"does not start like"}));
  made.declared_records = "-1";
  EXPECT_EQ(open().header().records, 3);
  made.signals[0].digital_maximum = made.signals[0].digital_minimum;
  EXPECT_FALSE(open().header().signals[0].calibrated);
  EXPECT_TRUE(fails_with([&] { check_with_edflib(folder / "a.edf"); }, {"EDFlib refuses"}));
  made.signals[0].physical_minimum = "low";
  EXPECT_TRUE(fails_with([&] { open(); }, {"byte 464", "physical minimum"}));
}

TEST_F(Edf, WhatEdflibWritesReadsBackWithinHalfAStep) {
  Matrix signal(1, 250);
  for (std::size_t i = 0; i < 250; ++i) signal(0, i) = 123.4F * std::sin(static_cast<float>(i));
  EdfWriter writer(folder / "out.edf",
                   {{{"C3", 123.4}}, "uV", 100, 1e9 + 0.5, "", {{1.5, 0.25, "seizure"}}});
  writer.append(signal.view());
  writer.commit();
  const EdfFile file(folder / "out.edf");
  EXPECT_EQ(file.header().start_clock_s, 1e9 + 0.5);
  EXPECT_EQ(file.annotations().at(0).onset_s, 1.5);
  const std::vector<float> read = samples_of(file, 0);
  ASSERT_EQ(read.size(), 300);
  for (std::size_t i = 0; i < 250; ++i) EXPECT_NEAR(read[i], signal(0, i), 124.0 / 65534 + 1e-5);
}

TEST(EdfSamples, EqualEdflibsInEveryPublicTestFileThatItAccepts) {
  SKIP_WITHOUT_SHARED_DATA();
  int opened = 0;
  int compared = 0;
  for (const auto& entry :
       std::filesystem::recursive_directory_iterator(test::shared_data("edf"))) {
    if (entry.path().extension() != ".edf" && entry.path().extension() != ".bdf") continue;
    SCOPED_TRACE(entry.path());
    const EdfFile file(entry.path());
    ++opened;
    const auto header = std::make_unique<edf_hdr_struct>();
    if (edfopen_file_readonly(entry.path().c_str(), header.get(), EDFLIB_READ_ALL_ANNOTATIONS) != 0)
      continue;
    ++compared;
    ASSERT_EQ(header->edfsignals, file.header().signals.size());
    EXPECT_EQ(header->annotations_in_file, file.annotations().size());
    for (int s = 0; s < header->edfsignals; ++s) {
      const std::vector<float> ours = samples_of(file, s, EdfFile::Unit::as_stored);
      const edf_param_struct& signal = header->signalparam[s];
      ASSERT_EQ(signal.smp_in_file, ours.size());
      std::vector<double> theirs(ours.size());
      edfread_physical_samples(header->handle, s, static_cast<int>(theirs.size()), theirs.data());
      const auto [low, high] = std::minmax(signal.phys_min, signal.phys_max);
      for (std::size_t i = 0; i < ours.size(); ++i) {
        // EDFlib clamps to the declared range.
        ASSERT_NEAR(std::clamp<double>(ours[i], low, high), theirs[i],
                    1e-7 * (high - low + std::abs(theirs[i])));
      }
    }
    edfclose_file(header->handle);
  }
  EXPECT_EQ(opened, 31);
  EXPECT_GE(compared, 20);
}

}  // namespace
}  // namespace prodrome

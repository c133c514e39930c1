// Clocks, channels and layouts as hospitals and archives keep them.

#include <map>
#include <numeric>

#include "dataset/dataset_folder.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/dataset/samples.hpp"
#include "prodrome/formats/edf.hpp"
#include "support/clips.hpp"

namespace prodrome {
namespace {

namespace fs = std::filesystem;
using test::contains;
using Clocks = test::DatasetFolder;
using Labels = test::DatasetFolder;
using Layouts = test::DatasetFolder;

float sample(const Recording& recording, std::size_t stretch, std::size_t channel, std::size_t at) {
  Matrix block;
  open_samples(recording)->read(stretch, {&channel, 1}, at, 1, block);
  return block(0, 0);
}

TEST_F(Clocks, DummyDatesGiveNoOrderUnlessTheConfigSaysSo) {
  add("1.edf", edf("2016-01-01T19:00:00", 60));
  add("2.edf", edf("2016-01-01T02:00:00", 60));
  EXPECT_EQ(timeline(read()), "1 | 2");
  EXPECT_EQ(read().clock, ClockKind::anonymised);
  EXPECT_TRUE(contains(join(read().warnings), {"1 January", "dataset.clock"}));
  options.dataset.clock = ClockKind::real;
  EXPECT_EQ(timeline(read()), "2 0-60, 1 61200-61260");

  options = {};
  add("2.edf", edf("2011-01-01T00:00:00", 60));
  EXPECT_EQ(timeline(read()), "1 | 2");
  // Files that follow each other are from a real New Year's Day.
  add("2.edf", edf("2016-01-01T19:01:05", 60));
  EXPECT_EQ(timeline(read()), "1 0-60, 2 65-125");
  options.dataset.clock = ClockKind::unknown;
  EXPECT_EQ(timeline(read()), "1 | 2");

  options = {};
  add("2.edf", edf("2016-01-01T99:00:00", 60));
  EXPECT_EQ(read().clock, ClockKind::unknown);
}

TEST_F(Clocks, SmallOverlapsAreTrimmedAndDoNotAddUp) {
  add("a.edf", edf("2021-03-24T10:00:00", 60));
  add("b.edf", edf("2021-03-24T10:00:57", 60));
  add("c.edf", edf("2021-03-24T10:01:56", 60));
  folder.write("seizures.csv", "file,onset,end\na,58,59\nc,1,2\n");
  const Subject subject = subject_from_json(to_json(read()));
  EXPECT_EQ(timeline(subject), "a 0-57, b 57-116, c 116-176");
  EXPECT_EQ(seizures(subject), "58-59, 117-118");
  EXPECT_TRUE(contains(join(subject.notes), {"a: its last 3 s overlap b"}));
  EXPECT_EQ(sample(subject.recordings[0], 0, 0, 227), 227);
}

TEST_F(Clocks, ALargeOverlapNamesItsCause) {
  add("a.edf", edf("2021-10-31T01:30:00", 7200));
  add("b.edf", edf("2021-10-31T02:30:00", 7200));
  EXPECT_TRUE(refuses({"b.edf", "summer time"}));
  add("a.edf", edf("2021-10-30T23:00:00", 7200));
  add("b.edf", edf("2021-10-31T00:40:00", 7200));
  EXPECT_TRUE(refuses({"1200 s before a ends", "dataset.clock"}));
  options.dataset.clock = ClockKind::real;
  EXPECT_EQ(timeline(read()), "a 0-6000, b 6000-13200");
  add("a.edf", edf("2021-03-28T01:00:00", 3600));
  add("b.edf", edf("2021-03-28T03:00:05", 60));
  EXPECT_TRUE(contains(join(read().warnings), {"start of summer time"}));
}

TEST_F(Clocks, AnExcludedFileHasNoSayAndKeepsItsSeizuresIfItFits) {
  add("a.edf", edf("2021-03-24T10:00:00", 60));
  add("b.edf", edf("2021-03-24T11:00:00", 60));
  add("c.edf", edf("2021-03-25T11:00:00", 60));
  fs::copy(folder / "b.edf", folder / "b-copy.edf");
  folder.write("broken.edf", "no EDF");
  folder.write("seizures.csv", "file,onset,end\na,5,6\n");
  options.dataset.exclude = {"a", "b-copy", "broken"};
  const Subject subject = read();
  EXPECT_EQ(timeline(subject), "b 3600-3660, c 90000-90060");
  EXPECT_EQ(seizures(subject), "5-6");
  EXPECT_EQ(subject.excluded.size(), 3);
}

TEST_F(Clocks, TwoPatientsInOneFolderAreNoticedAndNotNamed) {
  for (const char* code : {"H4711", "H0815"}) {
    test::EdfBuilder made = edf(fmt::format("2021-03-2{}T10:00:00", code[1]), 9);
    made.patient = std::string(code) + " X X X";
    add(fmt::format("{}.edf", code[1]), made);
  }
  const std::string warnings = join(read().warnings);
  EXPECT_TRUE(contains(warnings, {"2 different patients"}));
  EXPECT_EQ(to_lower(warnings).find("h4711"), std::string::npos);
}

TEST_F(Labels, EachDifferentChannelStaysOneOfItsOwn) {
  for (const auto& [labels, wanted] : std::vector<std::pair<std::string, std::string>>{
           {"t1 t2 t3 t4 t5 t6 t7 t8", "t1 t2 t3 t4 t5 t6 T7 T8"},
           {"T1 T2 T3 T4 H1 H2 H3", "T1 T2 T3 T4 H1 H2 H3"},
           {"T1 T2 T3 T4 Cz", "T1 T2 T7 T8 CZ"},
           {"T3 T7 Cz", "T3 T7 CZ"},
           {"T3-T5 T4-T6", "T7-P7 T8-P8"},
           {"01 02 03", "01 02 03"},
           {"R-AMY-1 R-AMY-2", "R-AMY-1 R-AMY-2"},
           {"C3-REF C3-LE C4-REF", "C3-REF C3-LE C4"},
           {"a1 A1", "a1 A1"},
           {"EEG EEG", "EEG EEG#2"},
           {"T8-P8-0 T8-P8-1 T8-P8", "T8-P8"},
           {"LOC1 LOC2 LOC3 ECG1 ECG2 ECG3", "LOC1 LOC2 LOC3"},
           {"Cz LOC1 LOC2 $A1 MKR+ PHO", "CZ"}}) {
    const auto names = split(labels, ' ');
    add("a.edf", edf("2021-03-24T10:00:00", 2, {names.begin(), names.end()}));
    Subject subject = read();
    const Montage montage = choose_montage(subject, {});
    EXPECT_EQ(join(montage.channels, " "), wanted);
    EXPECT_EQ(montage.channels.size() + channels_left_out(subject, montage.channels, {}).size(),
              labels.starts_with("T8-P8") ? 3 : names.size())
        << labels;
  }
  add("a.edf", edf("2021-03-24T10:00:00", 2, {"Cz", "T3"}));
  Subject subject = read();
  EXPECT_TRUE(test::fails_with(
      [&] {
        choose_montage(subject, {.channels = {"T3", "T7"}});
      },
      {"listed twice"}));
}

TEST_F(Labels, AShortFileThatCostsChannelsIsNamed) {
  add("night.edf", edf("2021-03-24T10:00:00", 60, {"Fp1", "C3", "C4"}));
  add("calibration.edf", edf("2021-03-24T11:00:00", 5, {"Fp1"}));
  Subject subject = read();
  const Montage montage = choose_montage(subject, {});
  EXPECT_TRUE(contains(join(subject.warnings), {"2 channels (C3, C4)", "calibration"}));
  EXPECT_TRUE(
      contains(channels_left_out(subject, montage.channels, {}).at(0).reason, {"calibration"}));
}

TEST_F(Labels, TheNearestChannelTableOfBidsDecides) {
  for (const char* run : {"1", "2"}) {
    add(fmt::format("sub-01/ieeg/sub-01_task-a_run-{}_ieeg.edf", run),
        edf(fmt::format("2021-03-2{}T10:00:00", run), 2, {"T3", "HR1", "X1", "LA2"}));
  }
  const std::string rows = "name\ttype\tstatus\nT3\tSEEG\tgood\nHR1\tSEEG\tn/a\nX1\tECG\tgood\n";
  folder.write("task-a_channels.tsv", rows);
  folder.write("sub-01/sub-01_task-b_channels.tsv", "name\ttype\nT3\tMISC\n");
  folder.write("sub-01/ieeg/sub-01_task-a_run-2_channels.tsv", rows + "LA2\tSEEG\tbad\n");
  Subject subject = subject_from_json(to_json(read()));
  const Montage montage = choose_montage(subject, {});
  EXPECT_EQ(join(montage.channels), "T3, HR1");
  EXPECT_TRUE(contains(to_json(channels_left_out(subject, montage.channels, {})).dump(),
                       {"declares it as ECG", "marks it as bad"}));
  choose_montage(subject, {.channels = {"LA2"}, .missing_channels = MissingChannels::skip});
  EXPECT_EQ(subject.recordings.size(), 1);
}

TEST_F(Layouts, BidsEventsMayOverlapStartEarlyAndMarkSpansThatAreNoEeg) {
  add("sub-01/eeg/sub-01_run-1_eeg.edf", edf("2021-03-24T10:00:00", 60));
  folder.write("sub-01/sub-01_events.tsv",
               "onset\tduration\teventType\n0\t2\timpd\n45.1\t5\timpd\n-"
               "5\t9\tsz\n10\t20\tsz\n28\t12\tsz_foc\n");
  const Subject subject = subject_from_json(to_json(read()));
  EXPECT_EQ(seizures(subject), "-5-4, 10-40");
  EXPECT_EQ(timeline(subject), "sub-01_run-1_eeg 2-45 50.25-60");
  EXPECT_EQ(sample(subject.recordings[0], 0, 0, 0), 8);
  EXPECT_EQ(sample(subject.recordings[0], 1, 0, 0), 201);
  options.seizures = folder.write("list.csv", "onset,end\n2021-03-24 10:00:20,2021-03-24 10:00:30");
  EXPECT_EQ(seizures(read()), "20-30");
  EXPECT_EQ(timeline(read()), timeline(subject));
  folder.write("sub-01/sub-01_events.tsv", "no table");
  EXPECT_EQ(seizures(read()), "20-30");
  options = {};
  folder.write("sub-01/sub-01_events.tsv", "onset\tduration\n1\t2\n");
  EXPECT_TRUE(contains(join(read().warnings), {"no trial_type"}));
}

TEST_F(Layouts, BidsFilesWithOneStartAreOneRecordingAndLinksMustBeFetched) {
  for (const std::string kind : {"a", "b"}) {
    add("sub-01/eeg/sub-01_acq-" + kind + "_eeg.edf", edf("2021-03-24T10:00:00", 60));
    folder.write("sub-01/eeg/sub-01_acq-" + kind + "_events.tsv",
                 "onset\tduration\ttrial_type\n10\t5\tseizure\n");
  }
  fs::create_symlink("../../.git/annex/x", folder / "sub-01/eeg/sub-01_run-2_eeg.edf");
  EXPECT_EQ(seizures(read()), "10-15");
  EXPECT_TRUE(contains(to_json(read().excluded).dump(), {"link", "same recording"}));
  fs::create_symlink("../../.git/annex/y", folder / "sub-01/sub-01_scans.tsv");
  EXPECT_TRUE(refuses({"scans.tsv", "link", "git annex get"}));
}

TEST_F(Layouts, MarksOfOneSeizureAreJoinedEvenAcrossFiles) {
  const auto with_marks = [](const char* start, const std::map<int, std::string>& marks) {
    test::EdfBuilder made = edf(start, 600);
    made.reserved = "EDF+C";
    for (int second = 0; second < 600; ++second)
      made.annotations.push_back(test::stamp(std::to_string(second)));
    for (const auto& [second, text] : marks)
      made.annotations[second] += test::annotation(std::to_string(second), "", text);
    return made;
  };
  add("a.edf", with_marks("2021-03-24T10:00:00", {{10, "EEG seizure onset"},
                                                  {15, "Clinical seizure onset"},
                                                  {40, "Seizure end"},
                                                  {50, "Clinical seizure end"},
                                                  {200, "Seizure"},
                                                  {590, "Seizure"}}));
  add("b.edf", with_marks("2021-03-24T10:10:00", {{20, "sz end"}}));
  EXPECT_EQ(seizures(read()), "10-50, 200-200, 590-620");

  test::EdfBuilder stray = with_marks("2021-03-24T10:00:00", {{590, "Seizure end"}});
  stray.annotations[10] += test::annotation("10", "60", "Seizure");
  add("a.edf", stray);
  EXPECT_TRUE(refuses({"a.edf: the annotation at 590 s", "none before it marks its onset"}));
  options.dataset.seizure_table.types = {"seizure"};
  EXPECT_EQ(seizures(read()), "10-70");
}

TEST_F(Layouts, TuszHasASubjectForEachPatientAndNoSpacing) {
  const std::string stem = "edf/train/aaaaaaac/s001_2002/02_tcp_le/aaaaaaac_s001_t00";
  const std::string head =
      "# version = csv_v1.0.0\n#\nchannel,start_time,stop_time,label,confidence\n";
  add(stem + "0.edf", edf("2002-01-01T00:00:00", 60, {"EEG T3-LE"}));
  add(stem + "1.edf", edf("2002-01-01T00:00:00", 60, {"EEG T3-LE"}));
  folder.write(stem + "0.csv_bi", head + "TERM,0,20,bckg,1\nTERM,20.5,30,seiz,1\n");
  EXPECT_TRUE(refuses({"t001.edf", ".csv_bi"}));
  folder.write(stem + "1.csv_bi", head + "TERM,0,60,bckg,1\n");
  EXPECT_EQ(read().name, "aaaaaaac");
  EXPECT_EQ(seizures(read()), "20.5-30");
  EXPECT_EQ(timeline(read()), "aaaaaaac_s001_t000 | aaaaaaac_s001_t001");
}

TEST_F(Layouts, EpilepsiaeBlocksAreInterleavedAndItsSeizuresCrossThem) {
  const std::vector<std::int32_t> values = {1, -2, 3, -70000, 5, 6, 7, 8};
  for (const char* second : {"0", "2"}) {
    const std::string stem = std::string("pat_7/adm_1/rec_1/1_000") + second;
    folder.write(stem + ".data", bytes_of(std::span(values)));
    folder.write(stem + ".head", fmt::format("start_ts=2009-3-4 5:06:0{}\r\nnum_samples=4\r\n"
                                             "sample_freq=2\r\nconversion_factor=0.5\r\n"
                                             "num_channels=2\r\nsample_bytes=4\r\n",
                                             second));
  }
  EXPECT_TRUE(contains(join(read().warnings), {"no source of seizures"}));
  folder.write("pat_7/seizurelist.txt",
               "# onset and offset\n2009-03-04 05:06:01.5\t2009-03-04 05:06:03.0\t3\t2\n"
               "2009-03-04 05:06:02.0\t2009-03-04 05:06:03.25\t0\t3\n");
  const Subject subject = subject_from_json(to_json(read()));
  EXPECT_EQ(subject.name, "pat_7");
  EXPECT_EQ(timeline(subject), "1_0000 0-2, 1_0002 2-4");
  EXPECT_EQ(seizures(subject), "1.5-3.25");
  EXPECT_EQ(sample(subject.recordings[1], 0, 1, 1), -35000);

  fs::resize_file(folder / "pat_7/adm_1/rec_1/1_0002.data", 28);
  EXPECT_TRUE(refuses({"1_0002.data", "dataset.cut_off_files"}));
  options.dataset.cut_off_files = CutOffFiles::read;
  EXPECT_EQ(timeline(read()), "1_0000 0-2, 1_0002 2-3.5");
}

TEST_F(Layouts, EpilepsiaeGivesTheSamplesOfMne) {
  SKIP_WITHOUT_SHARED_DATA();
  Subject subject = read_dataset(test::shared_data("epilepsiae-format")).subjects.at(0);
  // From mne.io.read_raw_nicolet, in microvolts.
  EXPECT_FLOAT_EQ(sample(subject.recordings.at(0), 0, 0, 0), -280.314F);
  EXPECT_FLOAT_EQ(sample(subject.recordings.at(0), 0, 12, 255), -254.359F);
  EXPECT_EQ(choose_montage(subject, {}).channels.size(), 24);
}

TEST_F(Layouts, MelbournesOldTestClipsTrainWhereTheListGivesThemAClass) {
  const Matrix samples(2, 1000);
  test::write_clip(folder / "train_1/1_1_0.mat", {.melbourne = true, .sequence = 1}, samples);
  for (const char* name : {"test_1/1_1.mat", "test_1/1_2.mat", "test_1_new/new_1_1.mat"})
    test::write_clip(folder / name, {.melbourne = true}, samples);
  folder.write("train_and_test_data_labels_safe.csv", "image,class,safe\n1_1.mat,1,1\n");
  EXPECT_EQ(timeline(read()), "1_1_0 | 1_1 | new_1_1");
  EXPECT_EQ(read().recordings[1].clip, ClipClass::preictal);
}

/// A MAT file of version 5 with one variable: `data`, 800 by 2 singles that count up by column.
std::string bare_clip() {
  std::string bytes = std::string(124, ' ') + std::string("\0\1IM", 4);
  const std::vector<std::uint32_t> tags = {14, 48 + 6400, 6, 8,       7,          0, 5,
                                           8,  800,       2, 0x40001, 0x61746164, 7, 6400};
  std::vector<float> values(1600);
  std::iota(values.begin(), values.end(), 0.0F);
  return bytes.append(bytes_of(std::span(tags))).append(bytes_of(std::span(values)));
}

TEST_F(Layouts, MelbourneWithoutRateOrSequenceFormsHoursByItsNumbers) {
  for (const char* name :
       {"Train/Pat1Train_5_1", "Train/Pat1Train_6_1", "Train/Pat1Train_7_1", "Test/Pat1Test_1_0"})
    folder.write(fmt::format("Pat1{}.mat", name), bare_clip());
  const Subject subject = read();
  EXPECT_EQ(timeline(subject), "Pat1Train_5_1, Pat1Train_6_1 | Pat1Train_7_1 | Pat1Test_1_0");
  EXPECT_EQ(subject.recordings.back().clip, ClipClass::unknown);
  EXPECT_EQ(subject.recordings[0].recorded_s(), 2);
  EXPECT_EQ(sample(subject.recordings[0], 0, 1, 3), 803);
}

TEST_F(Layouts, WhatIsNotReadIsNamedWithAWayOut) {
  folder.write("a/P01/night.vhdr", "");
  EXPECT_TRUE(refuses({"BrainVision", "MNE"}, "a"));
  add("a/P02/night.edf", edf("2021-03-24T10:00:00", 2));
  folder.write("a/Seizure list.xlsx", "");
  EXPECT_TRUE(contains(join(read("a").warnings), {"BrainVision", "no source of seizures",
                                                  "--seizures", "Seizure list.xlsx"}));
  folder.write("b/Dog_1/Dog_1_ictal_segment_1.mat", "");
  EXPECT_TRUE(refuses({"detection challenge"}, "b"));
  folder.write("c/sub-01/eeg/sub-01_events.tsv", "onset\n");
  EXPECT_TRUE(refuses({"events, and no recordings"}, "c"));
  add("d/a.edf",
      {.reserved = "EDF+C", .records = 1, .signals = {}, .annotations = {test::stamp("0")}});
  EXPECT_TRUE(refuses({"events and no signal"}, "d"));
}

}  // namespace
}  // namespace prodrome

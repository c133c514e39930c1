// Every kind of event and every file in a dataset is used, or is accounted for.

#include <algorithm>

#include "dataset/dataset_folder.hpp"

namespace prodrome {
namespace {

using test::contains;

class Accounting : public test::DatasetFolder {
 protected:
  Subject with_events(const std::string& rows,
                      const std::string& header = "onset\tduration\ttrial_type") {
    add("sub-01/eeg/sub-01_eeg.edf", edf("2021-03-24T10:00:00", 600));
    folder.write("sub-01/eeg/sub-01_events.tsv", header + "\n" + rows);
    return read();
  }

  void with_starts(const std::string& first, const std::string& second) {
    folder.write(
        "sub-01/sub-01_scans.tsv",
        fmt::format(
            "filename\tacq_time\neeg/sub-01_run-1_eeg.edf\t{}\neeg/sub-01_run-2_eeg.edf\t{}\n",
            first, second));
  }
};

TEST_F(Accounting, KnownKindsOfEventNeedNoSetting) {
  EXPECT_EQ(seizures(with_events("5\t4\tGTCS\n20\t4\tFIAS\n40\t4\tseizure\n90\t30\tSleep stage 2")),
            "5-9, 20-24, 40-44");
  EXPECT_EQ(
      seizures(with_events("60\t0\tictal onset\n70\t0\tclonic\n80\t0\tsz spreads\n120\t0\toffset")),
      "60-120");
  EXPECT_TRUE(
      contains(join(with_events("10\t0\tonset\n40\t0\toffset").warnings), {"count as the onsets"}));
  EXPECT_EQ(seizures(with_events("120.125\t10\t1,2\tseizure", "onset\tduration\tchannel\tmark")),
            "120.125-130.125");
}

TEST_F(Accounting, AnUnknownKindStopsItsSubjectOnlyIfItCouldBeASeizure) {
  const std::string seizure = "100\t30\tseizure\n";
  for (const char* rows : {"300\t20\tfit", "300\t0\tfit begins\n320\t0\tfit ends",
                           "300\t0\tfit, seizure?", "300\t0\tfocal"}) {
    EXPECT_TRUE(test::fails_with([&] { with_events(seizure + rows); },
                                 {"line 3", "\"f", "could be seizures"}))
        << rows;
  }
  for (const char* rows : {"300\t0\tfit", "110\t10\tfit"}) {
    const Subject subject = with_events(seizure + rows);
    EXPECT_EQ(seizures(subject), "100-130");
    EXPECT_TRUE(contains(join(subject.warnings), {R"("fit" (1) are of unknown kinds)"}));
  }
  options.dataset.seizure_table.types = {"fit"};
  const Subject subject = with_events(seizure + "300\t20\tfit");
  EXPECT_EQ(seizures(subject), "300-320");
  EXPECT_TRUE(contains(join(subject.warnings), {R"("seizure" (1) count as no seizures)"}));
}

TEST_F(Accounting, StartsWithOffsetsKeepTheirSpacingAndTheWardsClock) {
  // Summer time begins between the two.
  add("sub-01/eeg/sub-01_run-1_eeg.edf", edf("2021-03-27T10:00:00", 600));
  add("sub-01/eeg/sub-01_run-2_eeg.edf", edf("2021-03-28T10:00:00", 600));
  options.seizures =
      folder.write("list.csv", "onset,duration\n2021-03-27 10:02,60\n2021-03-28 10:02,60");
  with_starts("2021-03-27T10:00:00+01:00", "2021-03-28T10:00:00+02:00");
  EXPECT_EQ(seizures(read()), "120-180, 82920-82980");
  with_starts("2021-03-27T09:00:00Z", "2021-03-28T08:00:00Z");
  EXPECT_EQ(seizures(read()), "120-180, 82920-82980");
  folder.write("list.csv", "onset,duration\n2021-03-28T08:02:00Z,60");
  EXPECT_EQ(seizures(read()), "82920-82980");
}

TEST_F(Accounting, AWithheldTimeOfDayGivesNoSpacing) {
  add("sub-01/eeg/sub-01_run-1_eeg.edf", edf("2021-03-24T23:54:00", 60));
  add("sub-01/eeg/sub-01_run-2_eeg.edf", edf("2021-03-25T00:00:00", 60));
  with_starts("2021-03-24T00:00:00", "2021-03-25T00:00:00");
  EXPECT_EQ(read().recordings.at(1).span().start_s, 360);
  with_starts("1921-03-24T00:00:00", "1921-03-25T00:00:00");
  EXPECT_EQ(read().clock, ClockKind::anonymised);
}

TEST_F(Accounting, EveryFileIsReadOrListedWithItsReason) {
  add("P01/stay1/a.edf", edf("2021-03-24T10:00:00", 60));
  add("P01/stay2/week1/day1/eeg/b.edf", edf("2021-03-25T10:00:00", 60));
  add("P02/a.edf", edf("2021-03-24T10:00:00", 60));
  add("derivatives/P01/a.edf", edf("2021-03-24T10:00:00", 60));
  folder.write("seizures.csv", "subject,onset,end\nP01,1,2");
  folder.write("P02/seizures.csv", "onset,end\n3,4");
  for (const char* name : {"README", "P01/more seizures.xlsx", "P02/night.trc"})
    folder.write(name, "x");
  std::filesystem::create_directory_symlink("..", folder / "derivatives/loop");
  const Dataset dataset = read_dataset(folder.path());
  EXPECT_EQ(timeline(dataset.subjects.at(0)), "a 0-60, b 86400-86460");
  EXPECT_EQ(seizures(dataset.subjects.at(1)), "3-4");
  std::vector<std::string> unused;
  std::ranges::transform(dataset.unused_files, std::back_inserter(unused), &Exclusion::name);
  EXPECT_EQ(join(unused), "P01/more seizures.xlsx, P02/night.trc, README, derivatives");
  ASSERT_EQ(dataset.notes.size(), 2);
  EXPECT_TRUE(contains(join(dataset.notes), {"more seizures.xlsx is not read", "Micromed"}));
}

TEST_F(Accounting, TheOlderLabelsOfTuszAreRead) {
  add("00000001_s001_t000.edf", edf("2002-01-01T00:00:00", 60));
  folder.write("00000001_s001_t000.tse_bi",
               "version = tse_v1.0.0\n\n0.0000 20.5000 bckg 1.0000\n20.5000 30.0000 seiz 1.0000\n");
  EXPECT_EQ(seizures(read()), "20.5-30");
}

TEST_F(Accounting, NamesAreSettledWhenTheyAreRead) {
  add("P\xE4 /M\xE4rz .edf", edf("2021-03-24T10:00:00", 60));
  folder.write("seizures.csv", "subject,file,onset,end\nPä,März,1,2");
  const Subject subject = subject_from_json(Json::parse(to_json(read()).dump()));
  EXPECT_EQ(subject.name + "/" + subject.seizures.at(0).recording, "Pä/März");
  EXPECT_TRUE(std::filesystem::exists(subject.recordings.at(0).files.at(0)));
  add("pä/a.edf", edf("2021-03-24T10:00:00", 60));
  EXPECT_TRUE(refuses({"could not tell the subjects"}));
}

}  // namespace
}  // namespace prodrome

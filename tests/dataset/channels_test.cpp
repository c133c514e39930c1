// Which channels are EEG, their units, and recordings on another scale than their neighbours.

#include <cmath>
#include <numbers>

#include "dataset_folder.hpp"
#include "prodrome/formats/edf.hpp"

namespace prodrome {
namespace {

using test::contains;
using test::EdfBuilder;
using Names = std::vector<std::string>;

const Names kScalp = {"Fp1", "Fp2", "F3", "F4", "C3", "C4", "P3", "P4", "O1", "O2", "Fz", "Cz"};

Names operator+(Names first, const Names& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

Names row(const std::string& name, int count) {
  Names labels;
  for (int i = 1; i <= count; ++i) labels.push_back(name + std::to_string(i));
  return labels;
}

class ChannelKinds : public test::DatasetFolder {
 protected:
  static Names eeg_of(const Subject& subject) {
    Names labels;
    for (const Channel& channel : subject.recordings.at(0).channels) {
      if (channel.is_eeg) labels.push_back(channel.label);
    }
    return labels;
  }

  Subject with(const Names& labels) {
    add("a.edf", edf("2020-01-01T08:00:00", 4, labels));
    return read();
  }
};

TEST_F(ChannelKinds, VendorsOtherInputsAreNoEegEvenInASmallMontage) {
  const Names eeg = {"EEG C3-REF", "EEG CZ-REF"};
  EXPECT_EQ(eeg_of(with(eeg + Names{"EEG RLC-REF", "EEG LUC-REF", "EEG EKG1-REF", "PHOTIC-REF",
                                    "EEG 31-REF", "RESP ABDOMEN-REF", "IBI", "DC3-DC"})),
            eeg);
  EXPECT_EQ(eeg_of(with(row("B", 3) + Names{"GSR2", "Erg2", "Ergo-Left", "EXG4", "LEOG", "AUX1"})),
            row("B", 3));
}

TEST_F(ChannelKinds, ALabelThatNoListKnowsIsJudgedByItsNeighbours) {
  const Names eeg = kScalp + Names{"A1", "T1", "SP2", "FFC3h", "EEG C4P-REF", "F7:avg", "Iz"};
  const Subject scalp = with(eeg + Names{"Atemgurt", "Bein1", "POL X1", "POL X2", "POL X3"});
  EXPECT_EQ(eeg_of(scalp), eeg);
  EXPECT_TRUE(contains(join(scalp.warnings), {"Atemgurt, Bein1, POL X1", "dataset.channels"}));

  const Names depth = row("LA", 6) + row("RLC", 4) + Names{"G7"};
  EXPECT_EQ(eeg_of(with(depth + Names{"PR", "Taster"})), depth);
  const Names mixed = kScalp + row("LH", 4) + row("X", 4);
  EXPECT_EQ(eeg_of(with(mixed)), mixed);
  const Names wearable = {"left ear", "right ear", "Cz"};
  EXPECT_EQ(eeg_of(with(wearable)), wearable);
}

TEST_F(ChannelKinds, AChannelTableCanMarkALabelThatLooksLikeAMissingValue) {
  add("sub-1/ieeg/sub-1_ieeg.edf", edf("2020-01-01T08:00:00", 4, {"G1", "NA", "n/a"}));
  folder.write("sub-1/ieeg/sub-1_channels.tsv",
               "name\ttype\tstatus\nG1\tECOG\tgood\nNA\tMISC\tgood\nn/a\tECOG\tbad\n");
  EXPECT_EQ(eeg_of(read()), Names{"G1"});
}

TEST_F(ChannelKinds, AnUnknownUnitIsNeverPassedOverInSilence) {
  EdfBuilder made = edf("2020-01-01T08:00:00", 4, {"C3-P3", "C4-P4", "LH1", "SpO2"});
  made.signals[1].unit = made.signals[2].unit = "counts";
  made.signals[3].unit = "%";
  add("a.edf", made);
  const Subject subject = read();
  EXPECT_EQ(eeg_of(subject), (Names{"C3-P3", "C4-P4"}));
  const std::string warnings = join(subject.warnings);
  EXPECT_TRUE(contains(warnings, {"microvolts: C4-P4 (\"counts\")", "voltage: LH1 (\"counts\")"}));
  EXPECT_FALSE(contains(warnings, {"SpO2"}));
}

TEST(VoltageUnits, AreKnownInAnyEncodingOrSpelling) {
  for (const char* micro : {"uV",           "UV",
                            "\xB5V",        "\u00B5V",
                            "\u03BCV",      "\x83\xCAV",
                            "\xA6\xCCV",    "\xA3gV",
                            "\xA5\xECV",    "\xE6V",
                            "\xEC\xEA\xC2", "\u00C2\u00B5V",
                            "\u33B6",       "\u043C\u043A\u0412",
                            "?V",           "[uV]",
                            "u V",          "uVolts",
                            "microvol",     "mkV"})
    EXPECT_EQ(microvolts_per(micro), 1) << micro;
  for (const char* milli : {"mV", "millivol", "\x82\x8DV", "\uFF4D\uFF36", "\xEC\xC2"})
    EXPECT_EQ(microvolts_per(milli), 1e3) << milli;
  EXPECT_EQ(microvolts_per("Volt"), 1e6);
  for (const char* other : {"", "%", "uS", "\xB5S", "\xB0", "mmHg", "uV/Hz", "lev", "\u4E2DV"})
    EXPECT_FALSE(microvolts_per(other)) << other;
}

class Scales : public test::DatasetFolder {
 protected:
  /// A sine of `steps` digital steps, in a range of `limit` times `unit` over 30,000 steps.
  void record(const std::string& name, const std::string& unit, const std::string& limit,
              double steps = 400, double hz = 6) {
    EdfBuilder made = edf(fmt::format("2020-01-01T0{}:00:00", name[0] - 'a'), 20, {});
    for (const char* label : {"C3", "C4"})
      made.signals.push_back({label, 256, unit, "-" + limit, limit, "-30000", "30000"});
    made.value = [=](int signal, int n) {
      return static_cast<int>(
          std::lround(steps * std::sin(2 * std::numbers::pi * hz * n / 256 + signal)));
    };
    add(name + ".edf", made);
  }
};

TEST_F(Scales, AWrongUnitStopsTheSubjectUntilItsFileIsExcluded) {
  record("a", "uV", "3000");
  record("c", "uV", "3000");
  for (const char* unit : {"mV", "V", "nV"}) {
    record("b", unit, "3000");
    EXPECT_TRUE(refuses({"b.edf", "another scale", unit, "header", "[\"b\"] to dataset.exclude"}));
  }
  options.dataset.exclude = {"b"};
  EXPECT_EQ(read().recordings.size(), 2);
}

TEST_F(Scales, TheImplausibleFilesAreNamedEvenIfTheyAreTheMajority) {
  record("a", "mV", "3000");
  record("b", "uV", "3000");
  record("c", "mV", "3000");
  EXPECT_TRUE(refuses({"a.edf", R"(["a", "c"])"}));
}

TEST_F(Scales, VoltsThatAreCalledMicrovoltsAreFoundInRangesFittedToTheSignal) {
  record("a", "uV", "61.7", 25000);
  record("b", "uV", "0.00008", 25000);
  EXPECT_TRUE(refuses({"b.edf", "another scale"}));
}

TEST_F(Scales, AnotherUnitOrRangeAloneIsNoFault) {
  record("a", "uV", "3000");
  record("b", "mV", "3");
  record("c", "uV", "300000", 4);
  record("d", "uV", "30000", 1200);
  EXPECT_EQ(read().recordings.size(), 4);
}

TEST_F(Scales, FlatAndDisconnectedFilesAreNoFault) {
  record("a", "uV", "3000");
  record("b", "uV", "3000");
  record("c", "mV", "3000", 0);
  record("d", "mV", "3000", 1);
  record("e", "uV", "0.01", 25000, 50);
  record("f", "uV", "187500", 25000, 50);
  EXPECT_EQ(read().recordings.size(), 6);
}

}  // namespace
}  // namespace prodrome

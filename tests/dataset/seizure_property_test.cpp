// Whatever is done to a table's columns, and whichever source holds the events, the result is the
// right seizures or an error that names the cause.

#include <algorithm>
#include <array>

#include "dataset/dataset_folder.hpp"
#include "prodrome/core/random.hpp"

namespace prodrome {
namespace {

constexpr int kFileS = 1800;
/// The second recording starts a day after the first.
constexpr int kApartS = 86400;

struct MadeEvent {
  int subject = 0;
  int file = 0;
  int onset_s = 0;
  int length_s = 0;
  std::string kind;
  bool is_seizure = true;
};

struct MadeColumn {
  std::string header;
  std::vector<std::string> cells;
};

template <class Item>
Item pick(Random& random, const std::vector<Item>& items) {
  return items[random.below(items.size())];
}

/// Two events in each of two subjects' two recordings. The first of each subject is a seizure.
std::vector<MadeEvent> make_events(Random& random, bool has_others, bool has_unknown) {
  std::vector<MadeEvent> events;
  for (int i = 0; i < 8; ++i) {
    MadeEvent event{i / 4, i / 2 % 2, 100 + 800 * (i % 2) + static_cast<int>(random.below(300)),
                    10 + static_cast<int>(random.below(120)), "seizure"};
    if (i % 4 != 0) {
      event.kind =
          pick<std::string>(random, {"seizure", "GTCS", "Focal seizure", "sz_foc_ia", "FIAS"});
      if (has_unknown && random.below(4) == 0)
        event.kind = pick<std::string>(random, {"napad", "发作", "drop"});
      event.is_seizure = !has_others || random.below(3) != 0;
      if (!event.is_seizure)
        event.kind = pick<std::string>(random, {"spike", "BAD_muscle", "PNES", "eyes closed"});
    }
    events.push_back(event);
  }
  return events;
}

std::string subject_of(int subject) { return fmt::format("P0{}", subject + 1); }
std::string file_of(int subject, int file) {
  return fmt::format("{}_stay_{}", subject_of(subject), file == 0 ? "A" : "B");
}
std::string clock_of(int seconds) {
  return fmt::format("10:{:02}:{:02}", seconds / 60, seconds % 60);
}

std::string expected(const std::vector<MadeEvent>& events) {
  std::array<std::vector<std::string>, 2> spans;
  for (const MadeEvent& event : events) {
    const int onset_s = event.file * kApartS + event.onset_s;
    if (event.is_seizure)
      spans.at(event.subject).push_back(fmt::format("{}-{}", onset_s, onset_s + event.length_s));
  }
  return join(spans[0]) + " | " + join(spans[1]);
}

class AnyTable : public test::DatasetFolder {
 protected:
  static test::EdfBuilder recording(int file) {
    return edf(fmt::format("2021-03-{}T10:00:00", 24 + file), kFileS);
  }

  /// Each subject's seizures, or else every error.
  [[nodiscard]] std::pair<std::string, bool> outcome(const std::string& path) const {
    try {
      const Dataset dataset = read_dataset(folder / path, options);
      std::vector<std::string> texts;
      std::ranges::transform(dataset.failed, std::back_inserter(texts), &Exclusion::reason);
      if (!texts.empty()) return {join(texts, "\n"), false};
      for (const Subject& subject : dataset.subjects) texts.push_back(seizures(subject));
      return {join(texts, " | "), true};
    } catch (const Error& error) {
      return {error.what(), false};
    }
  }

  static std::vector<MadeColumn> needed_columns(Random& random,
                                                const std::vector<MadeEvent>& events,
                                                bool has_others) {
    std::vector<MadeColumn> columns;
    const auto add = [&](const std::vector<std::string>& headers, auto cell) {
      MadeColumn& column = columns.emplace_back(MadeColumn{pick(random, headers)});
      for (const MadeEvent& event : events) column.cells.push_back(cell(event));
    };
    const std::size_t form = random.below(4);
    const auto time = [form](const MadeEvent& event, int later_s) {
      const int seconds = event.onset_s + later_s;
      if (form == 0) return std::to_string(seconds);
      if (form == 1) return std::to_string(event.file * kApartS + seconds);
      return (form == 2 ? "" : fmt::format("2021-03-{} ", 24 + event.file)) + clock_of(seconds);
    };
    if (form != 0 || random.below(2) == 0)
      add({"subject", "Patient ID", "Pat. Nr."},
          [](const MadeEvent& e) { return subject_of(e.subject); });
    if (form == 0)
      add({"file", "EDF name"}, [](const MadeEvent& e) { return file_of(e.subject, e.file); });
    if (form == 2)
      add({"Date", "Datum"},
          [](const MadeEvent& e) { return fmt::format("{}.03.2021", 24 + e.file); });
    add({"onset", "Seizure start", "EEG onset", "Anfallsbeginn"},
        [&](const MadeEvent& e) { return time(e, 0); });
    if (random.below(2) == 0) {
      add({"end", "Seizure end", "offset"},
          [&](const MadeEvent& e) { return time(e, e.length_s); });
    } else {
      add({"duration", "Length (s)"},
          [](const MadeEvent& e) { return std::to_string(e.length_s); });
    }
    if (has_others)
      add({"event", "trial_type", "description"}, [](const MadeEvent& e) { return e.kind; });
    return columns;
  }

  static void add_idle_columns(Random& random, std::vector<MadeColumn>& columns) {
    const std::vector<MadeColumn> idle = {
        {"Notes",
         {"from sleep", "", "typical seizure", "eyes deviated left", "postictal confusion"}},
        {"Side", {"L", "R", "bilateral"}},
        {"Seizure type", {"FIAS", "focal to bilateral", "gelastic", "unclassified"}},
        {"Age", {"34", "61", "7"}},
        {"Onset channel", {"T7", "LA1-LA2", "12"}},
        {"Video", {"yes", "no"}},
        {"Date of birth", {"1980-02-01", "1975-11-30"}},
        {"Reviewed", {"2022-01-05 16:20"}}};
    const std::size_t rows = columns.front().cells.size();
    for (const MadeColumn& source : idle) {
      if (random.below(3) != 0) continue;
      MadeColumn& column = columns.emplace_back(MadeColumn{source.header});
      for (std::size_t row = 0; row < rows; ++row)
        column.cells.push_back(pick(random, source.cells));
    }
  }

  static std::string as_text(const std::vector<MadeColumn>& columns, const std::string& separator) {
    std::string text;
    for (std::size_t line = 0; line <= columns.front().cells.size(); ++line) {
      std::vector<std::string> cells;
      cells.reserve(columns.size());
      for (const MadeColumn& column : columns)
        cells.push_back(line == 0 ? column.header : column.cells[line - 1]);
      text += join(cells, separator) + "\n";
    }
    return text;
  }
};

TEST_F(AnyTable, RenamedAddedAndReorderedColumnsNeverGiveOtherSeizures) {
  for (int i = 0; i < 4; ++i)
    add(fmt::format("d/{}/{}.edf", subject_of(i / 2), file_of(i / 2, i % 2)), recording(i % 2));
  int renamed_and_read = 0;
  for (int seed = 0; seed < 1500; ++seed) {
    Random random(seed);
    const bool has_others = random.below(3) == 0;
    const std::vector<MadeEvent> events = make_events(random, has_others, false);
    std::vector<MadeColumn> columns = needed_columns(random, events, has_others);
    add_idle_columns(random, columns);
    std::vector<std::string> renamed;
    for (MadeColumn& column : columns) {
      if (seed % 4 == 0 || random.below(3) != 0) continue;
      column.header = fmt::format("{}{}", pick<std::string>(random, {"Feld ", "列", "qx_"}),
                                  static_cast<char>('J' + renamed.size()) + std::string("z"));
      renamed.push_back(column.header);
    }
    random.shuffle(columns);
    const std::string text = as_text(columns, pick<std::string>(random, {",", ";", "\t"}));
    options.seizures = folder.write("list.csv", text);
    const auto [result, is_read] = outcome("d");
    if (is_read) {
      ASSERT_EQ(result, expected(events)) << seed << "\n" << text;
      renamed_and_read += renamed.empty() ? 0 : 1;
      continue;
    }
    const std::string& error = result;
    ASSERT_TRUE(std::ranges::any_of(
        renamed,
        [&](const std::string& header) { return error.find(header) != std::string::npos; }))
        << seed << "\n"
        << text << result;
  }
  // Refusing every table with a strange header would also be safe, and of no use.
  EXPECT_GT(renamed_and_read, 400);
}

TEST_F(AnyTable, EverySourceGivesTheSameSeizuresOrStopsAtTheSameKinds) {
  options.dataset.clock = ClockKind::real;
  int stopped = 0;
  for (int seed = 0; seed < 40; ++seed) {
    Random random(seed);
    const std::vector<MadeEvent> events = make_events(random, true, seed % 2 == 0);
    std::string list = "subject,file,onset,duration,event\n";
    for (int i = 0; i < 4; ++i) {
      const std::string subject = subject_of(i / 2);
      const std::string name = file_of(i / 2, i % 2);
      test::EdfBuilder annotated = recording(i % 2);
      annotated.reserved = "EDF+C";
      for (int second = 0; second < kFileS; ++second)
        annotated.annotations.push_back(test::stamp(std::to_string(second)));
      std::string bids = "onset\tduration\ttrial_type\n";
      std::string tusz = "# labels\nchannel,start_time,stop_time,label,confidence\n";
      for (const MadeEvent& e : events) {
        if (e.subject != i / 2 || e.file != i % 2) continue;
        annotated.annotations[e.onset_s] +=
            test::annotation(std::to_string(e.onset_s), std::to_string(e.length_s), e.kind);
        bids += fmt::format("{}\t{}\t{}\n", e.onset_s, e.length_s, e.kind);
        tusz += fmt::format("TERM,{},{},{},1\n", e.onset_s, e.onset_s + e.length_s, e.kind);
        list += fmt::format("{},{},{},{},{}\n", subject, name, e.onset_s, e.length_s, e.kind);
      }
      add(fmt::format("annotated/{}/{}.edf", subject, name), annotated);
      add(fmt::format("listed/{}/{}.edf", subject, name), recording(i % 2));
      add(fmt::format("tusz/{}/{}.edf", subject, name), recording(i % 2));
      folder.write(fmt::format("tusz/{}/{}.csv_bi", subject, name), tusz);
      const std::string stem = fmt::format("bids/sub-{0}/eeg/sub-{0}_run-{1}", subject, i % 2);
      add(stem + "_eeg.edf", recording(i % 2));
      folder.write(stem + "_events.tsv", bids);
    }
    folder.write("listed/seizures.csv", list);

    std::vector<std::string> types;
    for (const MadeEvent& event : events) {
      if (event.is_seizure) types.push_back(event.kind);
    }
    const bool has_unknown = std::ranges::any_of(types, [](const std::string& kind) {
      return kind == "napad" || kind == "发作" || kind == "drop";
    });
    stopped += has_unknown ? 1 : 0;
    for (const auto& [source, named] : {std::pair{"listed", "\"event\""},
                                        {"bids", "\"trial_type\""},
                                        {"tusz", "\"label\""},
                                        {"annotated", "annotation"}}) {
      options.dataset.seizure_table.types.clear();
      if (has_unknown) {
        EXPECT_TRUE(
            test::contains(outcome(source).first, {named, "could be seizures", "seizure_types"}))
            << seed << source;
        options.dataset.seizure_table.types = types;
      }
      EXPECT_EQ(outcome(source).first, expected(events)) << seed << source;
    }
  }
  EXPECT_GT(stopped, 5);
}

}  // namespace
}  // namespace prodrome

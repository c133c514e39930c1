#include "fuzz/targets.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "dataset/edf_recording.hpp"
#include "dataset/layouts/chb_summary.hpp"
#include "dataset/layouts/siena_list.hpp"
#include "dataset/seizures/event_files.hpp"
#include "dataset/seizures/table.hpp"
#include "formats/epilepsiae.hpp"
#include "formats/tables/workbook.hpp"
#include "pipeline/store/answer_key.hpp"
#include "pipeline/store/context/cohort_context.hpp"
#include "pipeline/store/imported/timeline.hpp"
#include "pipeline/store/imported/values.hpp"
#include "pipeline/store/scores/alarm_rows.hpp"
#include "prodrome/core/duration.hpp"
#include "prodrome/core/encoding.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/dataset/channels.hpp"
#include "prodrome/formats/npy.hpp"
#include "prodrome/formats/sample_lines.hpp"
#include "prodrome/formats/sample_rows.hpp"
#include "prodrome/formats/wfdb.hpp"
#include "support/edf_builder.hpp"
#include "support/workbook_builder.hpp"

namespace prodrome::test {
namespace {

using namespace std::string_literals;

void promise(bool holds, const char* what) {
  if (!holds) throw std::logic_error(what);
}

/// A file in memory with these bytes, valid until the next call.
std::filesystem::path as_file(std::string_view bytes) {
  static const int descriptor = memfd_create("input", 0);
  promise(ftruncate(descriptor, 0) == 0 && pwrite(descriptor, bytes.data(), bytes.size(), 0) ==
                                               static_cast<ssize_t>(bytes.size()),
          "the input is written");
  return "/proc/self/fd/" + std::to_string(descriptor);
}

void edf(std::string_view bytes) {
  const auto path = as_file(bytes);
  const EdfFile file(path);
  const EdfHeader& header = file.header();
  Matrix block;
  for (std::size_t i = 0; i < header.signals.size(); ++i) {
    file.read({&i, 1}, 0, header.records * header.signals[i].samples_per_record,
              EdfFile::Unit::microvolts, block);
    promise(std::ranges::all_of(block.values(), [](float x) { return std::isfinite(x); }),
            "samples are finite");
  }
  Subject subject;
  FoundRecording found = find_edf_recording(path, {}, subject);
  read_annotations(file.annotations(), {}, found, subject);
  place_by_clock(subject, {found});
  choose_montage(subject, {});
}

void npy(std::string_view bytes) {
  const Matrix matrix = NpyReader(as_file(bytes)).read_all();
  promise(matrix.values().size() <= bytes.size(), "every value is in the file");
}

FoundRecording hour_of_eeg() {
  const double clock_s = day_start(2020, 1, 2).value() + 36000;
  return {{"r", {"r.edf"}, RecordingFormat::edf, "", {{"C3", 256}}, {{0, 3600}}, clock_s}};
}

void check_timeline(const Subject& subject) {
  try {
    subject_from_json(to_json(subject));
  } catch (const Error&) {
    promise(false, "the timeline is one that can be stored");
  }
}

void seizure_table(std::string_view bytes) {
  Subject subject{"a"};
  FoundRecording later = hour_of_eeg();
  later.recording.name = "r2";
  later.recording.clock_s = later.recording.clock_s.value() + kSecondsPerDay / 2;
  later.recording.stretches = {{0, 60}, {1000, 3600}};
  place_by_clock(subject, {hour_of_eeg(), later});
  const DataNames names = {names_of(subject)};
  SeizureTable table({{decode_text(bytes)}}, "table", {.time_zone = "Europe/Berlin"}, names);
  table.match(names);
  table.apply(subject);
  check_timeline(subject);
}

/// The first line tells TUSZ's labels from BIDS's events.
void event_file(std::string_view bytes) {
  Subject subject{"a"};
  FoundRecording found = hour_of_eeg();
  const auto path = as_file(bytes);
  if (bytes.starts_with('#')) {
    read_tusz_labels(path, {}, found, subject);
  } else {
    read_bids_events(path, true, {}, found, subject);
  }
  place_by_clock(subject, {found});
  check_timeline(subject);
}

void number_table(std::string_view bytes) {
  for (Table table(decode_text(bytes), "table", {}); table.next();) {
    for (std::size_t c = 0; c < table.width(); ++c) {
      promise(std::isfinite(table.parse(c) ? table.number(c) : table.moment(c).seconds),
              "numbers and times are finite");
    }
  }
}

/// The header tells scores, windows with their features, and a contest's key apart.
void imported_table(std::string_view bytes) {
  const auto path = as_file(bytes);
  if (bytes.starts_with("subject,time")) {
    for (auto& [name, listed] : read_score_rows(path, false)) {
      if (!listed.fault) put_in_order(name, listed);
    }
  } else if (bytes.starts_with("start")) {
    const imported::WindowList list = imported::read_window_list(path, "a");
    const imported::Values values = imported::read_values(path, list);
    promise(values.roles.size() == values.matrix.columns(), "each column has a role");
    for (const auto& entry : list.by_subject) imported::place_by_time(entry.first, list, nullptr);
  } else {
    static const Config config;
    read_submission(path, {.key = path}, config);
  }
}

void context_table(std::string_view bytes) {
  const ContextTables tables = read_context_tables({as_file(bytes)});
  Subject subject{"a", "a"};
  subject.recordings = {{"r", {}, RecordingFormat::edf, "", {}, {{0, 900}}, 1616544000}};
  const CohortContext context = context_of(tables, {{&subject, TimeSet({{0, 900}})}}, {}, "");
  for (const ContextColumn& column : context.columns.front()) {
    double end_s = -HUGE_VAL;
    for (const ContextSpan& span : column.spans) {
      promise(end_s <= span.start_s && span.start_s < span.end_s, "spans follow each other");
      promise(column.states.empty() || span.value < static_cast<double>(column.states.size()),
              "a value is one of the states");
      end_s = span.end_s;
    }
  }
}

/// One table serves as both the alarms and the spans.
void alarm_table(std::string_view bytes) {
  static const Config config(Json::parse(R"({"scoring": {"step": "30d"}})"));
  const auto path = as_file(bytes);
  for (auto& [name, listed] : read_alarm_rows(path, path, config)) {
    put_in_order(name, listed);
    for (const auto& run : listed.runs) promise(!run.second.empty(), "each run has scores");
  }
}

WorkbookBuilder workbook_seed() {
  return {{{"a", sheet_data({{R"(<c r="B1" t="s"><v>0</v></c>)", "end"},
                             {number_cell("44279.5", 1), number_cell("0.5", 3)}}) +
                     R"(<mergeCells><mergeCell ref="A2:A3"/></mergeCells>)"}},
          "<si><r><t>onset</t></r></si>"};
}

std::string unpacked_workbook_seed() {
  std::string text;
  for (const auto& [path, part] : workbook_seed().parts())
    text.append(path).append("\f").append(part).append("\f");
  return text;
}

/// An archive's checksums would keep most changes from its XML, so it also takes the parts' paths
/// and texts between form feeds.
void workbook(std::string_view bytes) {
  const auto pieces = split(bytes, '\f');
  const auto part = [&](const std::string& path) {
    const auto name = std::find(pieces.begin(), pieces.end() - 1, path);
    return std::string(name + 1 == pieces.end() ? "" : name[1]);
  };
  for (const Sheet& sheet :
       bytes.starts_with("PK") ? parse_workbook(bytes) : parse_workbook_parts(part, 1U << 16U)) {
    promise(!sheet.name.empty(), "a sheet has a name");
    for (auto table = Table::open(sheet, "book", {{"onset"}}); table && table->next();) {
    }
  }
}

void block_header(std::string_view bytes) {
  const BlockHeader header = parse_block_header(decode_text(bytes));
  promise(!header.channels.empty() && header.rate_hz > 0, "a block has channels and a rate");
}

void json(std::string_view bytes) {
  const Json parsed = Json::parse(decode_text(bytes));
  promise(Json::parse(parsed.pretty()) == parsed, "JSON reads back as it was written");
  if (parsed.is_string()) parse_duration(parsed.as<std::string>());
  if (parsed.find("subject") != nullptr) subject_from_json(parsed);
}

void chb_summary(std::string_view bytes) {
  std::vector<std::string> notes;
  promise(!parse_chb_summary(decode_text(bytes), notes).empty(), "a summary lists a file");
}

void siena_list(std::string_view bytes) {
  std::vector<std::string> notes;
  for (const ListedSeizure& seizure : parse_siena_list(decode_text(bytes), "PN10", notes)) {
    promise(seizure.end_s && seizure.onset_s < kSecondsPerDay, "times are times of day");
  }
}

void wfdb(std::string_view bytes) {
  promise(2 * parse_wfdb_annotations(bytes).size() <= bytes.size(), "an annotation takes a word");
}

void sample_lines(std::string_view bytes) {
  for (const float sample : parse_sample_lines(decode_text(bytes))) {
    promise(std::isfinite(sample), "samples are finite");
  }
}

void sample_rows(SampleRows& rows, std::string_view bytes) {
  for (std::size_t first = 0; first <= bytes.size(); first += 5) {
    rows.append(bytes.substr(first, 5));
    if (first + 5 > bytes.size()) rows.close();
    while (rows.next()) {
      promise(rows.header().empty() || rows.header().size() == rows.columns(), "names fit columns");
      for (std::size_t c = 0; c < rows.columns(); ++c) static_cast<void>(rows.value(c));
    }
  }
}

void text_samples(std::string_view bytes) { sample_rows(*text_rows({"C3", "C4"}), bytes); }
void float32_samples(std::string_view bytes) { sample_rows(*float32_rows(2), bytes); }

std::vector<std::string> edf_seeds() {
  EdfBuilder gaps{.recording = "Startdate 01-FEB-2003 X X X", .reserved = "EDF+D"};
  gaps.annotations = {stamp("0.5"), stamp("1.5") + annotation("2", "1", "seizure"), stamp("9")};
  return {EdfBuilder().bytes(), EdfBuilder{.bdf = true}.bytes(), gaps.bytes()};
}

std::string npy_seed(const std::string& dictionary, std::size_t data_bytes) {
  return "\x93NUMPY\1\0"s + static_cast<char>(dictionary.size()) + '\0' + dictionary +
         std::string(data_bytes, '\1');
}

std::string subject_seed() {
  Subject subject{"a", "a"};
  subject.recordings = {{"r", {"r.edf"}, RecordingFormat::edf, "", {{"C3", 256}}, {{0, 9}}, 0}};
  subject.recordings[0].channels[0].declared_type = "EEG";
  subject.recordings[0].file_span = {0, 10};
  subject.recordings[0].stored_at_s = {0};
  subject.seizures = {{1, 2, "r"}};
  return to_json(subject).dump();
}

}  // namespace

const std::vector<FuzzTarget>& fuzz_targets() {
  static const std::vector<FuzzTarget> targets = {
      {"edf", edf, edf_seeds()},
      {"npy",
       npy,
       {npy_seed("{'descr': '<f4', 'fortran_order': False, 'shape': (2, 3), }", 24),
        npy_seed("{'descr': '>f8', 'fortran_order': True, 'shape': (2, 2), }", 32)}},
      {"seizure_table",
       seizure_table,
       {"subject,onset,end\na,1.5,0:00:02\n", "Title\r\n\"Onset (s)\";duration\r\n1.234,5;2,5\r\n",
        "onset\tend\n2020-01-02T10:00:00Z\t2020-01-02 10:00:09.5\n",
        "Pat,date,EEG onset,clinical onset,dur (min),type\na,02/01/2020,10:02,10:03 am,1,GTC\n",
        "file,onset,event\nr,10:02:00,sz\nr,10:03:00,sz end\n", "onset,end\n43832.42,43832.421\n",
        "x;Year;Month;Day;Hour;Min;AM/PM;len_min;len_s;Notes\nr;2020;1;2;10;5;am;1;2;GTC\n",
        "Datum,Beginn,Ende,Run,Use,Pressed\n2. Jan. 2020,10.02,10.03,1,yes,10:02:30\n",
        "# list\n2020-01-02 10:00:00.5\t2020-01-02 10:01:00\t1\t2\n"}},
      {"event_file",
       event_file,
       {"onset\tduration\teventType\tdateTime\n5\t9\timpd\t2000-01-01 "
        "00:00:00\n-1\t9\tsz_foc\tn/a\n",
        "onset\ttrial_type\n5\tEEG seizure onset\n9\tsz onset\n20\tsz offset\n",
        "# v\nchannel,start_time,stop_time,label\nTERM,1,2,seiz\nTERM,2,9,bckg\n"}},
      {"number_table",
       number_table,
       {"a,b\n1,2e3\n", "1,5;2\n1 000,25;-3\n",
        "n,date,time\n1,24/03/21,2:05 pm\n2,3 Mar 2021,2021-03-04T10:00+01\n"}},
      {"imported_table",
       imported_table,
       {"subject,time,score,run,file,end\na,60,0.5,r1,x,60\na,120,85%,r2,y,120\n",
        "subject,time,score\na,44279.041667,1\na,44279.083333,0\n",
        "start,duration,group,x,row_no\n2021-03-24T10:00+01:00,60,a,1.5,1\n2021-03-24T10:01+01:00,"
        "60,b,TRUE,2\n",
        "image,class,usage\nPat1Test_7_0,1,Public\nnew_1_8.mat,0,Private\n"}},
      {"context_table",
       context_table,
       {"subject,start,end,sleep,level\na,0,30,W,1.5\na,30,90,2,NA\nb,0,5,w,2\na,20,30,w,\n",
        "file;onset;duration;stage\nr;0;30;N1\nr;30;30,5;N2\n",
        "date,from,to,drug\n2021-03-23,22:00,00:05,85%\n2021-03-24,00:05,00:10,1\n"}},
      {"alarm_table",
       alarm_table,
       {"subject,start,end,time,repeat\na,0,90,45,1\na,100,130.5,130.5,2\nb,5,60,50,1\n",
        "patient,start,duration,time\na,2021-03-24T10:00Z,60,2021-03-24T11:00:30+01:00\n"}},
      {"workbook", workbook, {workbook_seed().bytes(), unpacked_workbook_seed()}},
      {"block_header",
       block_header,
       {"start_ts=2015-1-1 12:00\nnum_samples=512\nsample_freq=256\nconversion_factor=0.179\n"
        "num_channels=2\nelec_names=[FP1,ECG]\nsample_bytes=2\n"}},
      {"json", json, {R"({"a": [1, 2.5,], /* c */ "b": "\u00e9"})", R"("2.5min")", subject_seed()}},
      {"chb_summary",
       chb_summary,
       {"File Name: chb01_03.edf\nFile Start Time: 24:43:04\nNumber of Seizures in File: 1\n"
        "Seizure 1 Start Time: 29 seconds\nSeizure 1 End Time: 30 seconds\n"}},
      {"siena_list",
       siena_list,
       {"File name: PN10-1.edf\nRegistration start time: 19.39.33\n"
        "Seizure start time: 1 6.49.25\nSeizure end time: 17.41.04 opure 17:40.43\n"}},
      {"wfdb", wfdb, {"\0\x58\2\xFC##\0\xEC\1\0\0\1\0\x80\5\x84\0\0"s}},
      {"sample_lines", sample_lines, {"12\n  -3\r\n4.5\n1,25\n\n"}},
      {"text_samples",
       text_samples,
       {"# C3 C4\n1 -2e3\n nan  4", "Title\r\n\"C4\";C3;\r\n1,5;2;\r\n"}},
      {"float32_samples", float32_samples, {"\0\0\x80\x3F\0\0\x20\xC1"s}},
  };
  return targets;
}

}  // namespace prodrome::test

// What a person at a terminal sees, and what a script still reads.

#include "prodrome/core/terminal.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>
#include <set>

#include "prodrome/core/text.hpp"
#include "prodrome/pipeline/reference.hpp"
#include "support/edf_builder.hpp"
#include "support/program.hpp"

namespace prodrome {
namespace {

namespace fs = std::filesystem;
using test::contains;
using test::exits;

class Terminal : public test::Program {
 protected:
  /// Both of its streams, on a terminal of that many columns.
  std::string shown(const std::string& arguments, std::size_t columns = 80) const {
    const int terminal = posix_openpt(O_RDWR | O_NOCTTY);
    const winsize size{24, static_cast<unsigned short>(columns)};
    if (grantpt(terminal) != 0 || unlockpt(terminal) != 0 ||
        ioctl(terminal, TIOCSWINSZ, &size) != 0)
      throw Error("there is no pseudo-terminal");
    const fs::path program = fs::read_symlink("/proc/self/exe").parent_path() / "../bin/prodrome";
    // NOLINTNEXTLINE(bugprone-command-processor)
    FILE* child = popen(fmt::format("exec >{} 2>&1; cd '{}' && '{}' {}", ptsname(terminal),
                                    folder.path().string(), program.string(), arguments)
                            .c_str(),
                        "r");
    std::string text;
    std::array<char, 4096> buffer{};
    for (ssize_t count = 0; (count = ::read(terminal, buffer.data(), buffer.size())) > 0;)
      text.append(buffer.data(), count);
    EXPECT_EQ(pclose(child), 0) << text;
    close(terminal);
    // A progress line is erased by the next.
    std::vector<std::string> lines;
    for (std::string_view line : split(text, '\n')) {
      if (line.ends_with('\r')) line.remove_suffix(1);
      const std::size_t erased = line.rfind("\033[K");
      lines.emplace_back(line.substr(erased == std::string_view::npos ? 0 : erased + 3));
    }
    return join(lines, "\n");
  }

  void expect_to_fit(const std::string& arguments, std::size_t columns = 80) const {
    const std::string text = shown(arguments, columns);
    EXPECT_GT(text.size(), 40) << arguments;
    for (const std::string_view line : split(text, '\n'))
      EXPECT_LE(columns_of(line), columns) << arguments << ": " << line;
  }

  void simulate() const {
    ok({"simulate", "--out=data", "--set=duration=6h", "--set=seizures=4", "--set=channels=20",
        "--set=rate_hz=128"});
    folder.write("c.json", R"({"extends": "baseline", "model": {"trees": 5},
                               "features": ["variance"], "windows": {"length": "20s"}})");
  }
};

std::multiset<std::string> numbers_in(std::string text) {
  std::ranges::replace(text, '\n', ' ');
  std::multiset<std::string> numbers;
  for (const std::string_view word : split(text, ' ')) {
    if (parse_number(word)) numbers.emplace(word);
  }
  return numbers;
}

TEST_F(Terminal, EveryHelpAndListFits) {
  expect_to_fit("--help");
  const fs::path programs = fs::read_symlink("/proc/self/exe").parent_path() / "../bin";
  for (const auto& entry : fs::directory_iterator(programs)) {
    const std::string name = entry.path().filename();
    if (name.starts_with("prodrome-")) expect_to_fit(name.substr(name.find('-') + 1) + " --help");
  }
  for (const std::string& topic : topics()) expect_to_fit("list " + topic);
  for (const char* entry : {"features band_power", "config dataset", "models external"})
    expect_to_fit(std::string("list ") + entry);
}

TEST_F(Terminal, ResultsFitAndKeepEveryFigure) {
  simulate();
  for (const std::size_t columns : {80, 100}) {
    expect_to_fit("cohort c.json --data data", columns);
    expect_to_fit("run c.json --data data --out a", columns);
    expect_to_fit(
        "run c.json --data data --out b --set scoring.mode=per_window "
        "--set validation.type=shuffled",
        columns);
    expect_to_fit("audit c.json --data data --out a --draws 1", columns);
    expect_to_fit("report a b --out both", columns);
  }
  const std::string piped = ok({"run", "c.json", "--data", "data", "--out", "a"});
  EXPECT_TRUE(contains(piped, {"subject  lead seizures  predicted  sensitivity  false alarms  "
                               "interictal h  false alarms/h  in warning"}));
  EXPECT_EQ(numbers_in(shown("run c.json --data data --out a --quiet")), numbers_in(piped));
  EXPECT_EQ(shown("run c.json --data data --out a --quiet", 200), piped);

  EXPECT_TRUE(contains(shown("report a b --out both"), {"sim02", "sensitivity", "simulated"}));
  const test::Outcome report = run({"report", "a", "b", "--out", "both"});
  EXPECT_EQ(report.out, "both/report.html\n");
  EXPECT_TRUE(contains(report.err, {"sim02", "sensitivity"}));
}

TEST_F(Terminal, JsonIsNeverBroken) {
  EXPECT_EQ(shown("list models --json"), ok({"list", "models", "--json"}));
}

TEST_F(Terminal, ALongListStartsWithAnOverview) {
  const std::string overview = shown("list features");
  EXPECT_EQ(std::ranges::count(overview, '\n'), list_topic("features").items().size() + 2);
  EXPECT_TRUE(ok({"list", "features"}).ends_with(listing_text(list_topic("features"))));
  EXPECT_TRUE(contains(shown("list features higuchi_fd"), {"k_max"}));
}

TEST_F(Terminal, SuggestionsKnowTheUsualNames) {
  for (const auto& [setting, meant] : {std::pair{"model=xgboost", "gradient_boosting"},
                                       {"model=LightGBM", "gradient_boosting"},
                                       {"model=SVC", "svm"},
                                       {"model.n_estimators=5", "trees"},
                                       {"features=[\"SampEn\"]", "sample_entropy"},
                                       {"validation=k-fold", "shuffled"},
                                       {"model=adabost", "adaboost"}}) {
    EXPECT_TRUE(exits(run({"cohort", "baseline", "--data", ".", "--set", setting}), 2,
                      {"Did you mean " + quote(meant)}));
  }
}

TEST_F(Terminal, AConfigMayNameItsSchema) {
  ok({"simulate", "--out=data", "--set=duration=2h", "--set=channels=1", "--set=subjects=1"});
  folder.write("parent.json", R"({"$schema": "../config.schema.json"})");
  folder.write("c.json", R"({"$schema": "config.schema.json", "extends": "parent.json"})");
  folder.write("plain.json", "{}");
  EXPECT_EQ(ok({"cohort", "c.json", "--data", "data", "--json"}),
            ok({"cohort", "plain.json", "--data", "data", "--json"}));
  EXPECT_NE(Json::parse(ok({"list", "--schema"})).at("properties").find("$schema"), nullptr);
}

TEST_F(Terminal, UsersTextNeverSteersIt) {
  const std::string text = "a\033[2J\xC2\x9B\x9D\x7F\r\xE2\x80\xAE\xFFz";
  test::EdfBuilder edf{
      .patient = text, .reserved = "EDF+C", .signals = {{text}, {"C3", 4, "\033c"}}};
  edf.annotations = {test::stamp("0") + test::annotation("1", "", text), test::stamp("1"),
                     test::stamp("2")};
  const std::string file = "d/" + text + ".edf";
  folder.write(file, edf.bytes());
  folder.write("s.csv", "subject,onset,duration,\033[1m\nd,1,1,\n\033]2;x\a,1,1,\n");
  folder.write("c.json", R"({"\u001b[1m\u202e": 1})");
  for (const std::vector<std::string>& words :
       {std::vector<std::string>{"inspect", file},
        {"inspect", file, "--json"},
        {"inspect", "s.csv"},
        {"inspect", text},
        {"cohort", "baseline", "--data=d", "--seizures=s.csv", "--verbose"},
        {"cohort", "c.json", "--data=d"},
        {"ingest", "--data=d", "--out=" + text},
        {"list", "--" + text}}) {
    const test::Outcome outcome = run(words);
    const std::string all = outcome.out + outcome.err;
    EXPECT_FALSE(all.empty());
    for (const char* bad : {"\033", "\a", "\r", "\x7F", "\x9B", "\x9D", "\x80\xAE", "\xFF"})
      EXPECT_EQ(all.find(bad), std::string::npos) << words.front() << " " << words.back();
  }
}

TEST(Printable, KeepsLettersOfAnyScriptAndJsonKeepsItsValues) {
  EXPECT_EQ(printable("M\xE4rz \u8133\u6CE2 \U0001F9E0"), "M\u00E4rz \u8133\u6CE2 \U0001F9E0");
  const std::string text = "a\033\x7F\u0085\u200F\u2028\tb\r\nc";
  EXPECT_EQ(printable(text), "a??????b??c");
  EXPECT_EQ(printable_lines(text), "a?????\tb\nc");
  const std::string json = Json(text).dump();
  EXPECT_EQ(printable(json), json);
  EXPECT_EQ(Json::parse(json).as<std::string>(), text);
}

TEST(Printable, QuoteCutsBetweenCharacters) {
  for (const std::size_t before : {77, 78, 79}) {
    const std::string start(before, 'a');
    EXPECT_EQ(quote(start + "\U0001F9E0"), '"' + start + "...\"");
  }
}

TEST(FitLines, IndentsWhatFollowsABreakAndKeepsACommandWhole) {
  EXPECT_EQ(fit_lines("  -a   one two three four five\nshort\n", 24),
            "  -a   one two three\n       four five\nshort\n");
  EXPECT_EQ(fit_lines("prodrome run baseline --out here", 24),
            "prodrome run baseline \\\n  --out here");
  EXPECT_EQ(fit_lines("see /a/path/that/is/far/too/long", 20),
            "see\n  /a/path/that/is/far/too/long");
}

}  // namespace
}  // namespace prodrome

// Imported columns that were scaled with later rows are flagged, and honest ones are not.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "prodrome/core/random.hpp"
#include "prodrome/formats/npy.hpp"
#include "prodrome/formats/time_text.hpp"
#include "support/program.hpp"

namespace prodrome {
namespace {

using test::contains;
using Values = std::vector<double>;
using Scale = std::function<void(std::span<double>)>;

constexpr std::size_t kRows = 1440;
constexpr std::size_t kSeizureEvery = 250;

Values noise(const std::string& name) {
  Random random = Random(1).fork(name);
  Values values(kRows);
  for (double& value : values) value = random.normal();
  return values;
}

/// Noise that rises only during seizures, so that it predicts nothing.
Values bumps(const std::string& name) {
  Values values = noise(name);
  for (std::size_t row = kSeizureEvery; row < kRows; row += kSeizureEvery) values[row] += 20;
  return values;
}

void shift_and_divide(std::span<double> values, double centre, double spread) {
  for (double& value : values) value = (value - centre) / spread;
}

Scale z_score(int ddof) {
  return [ddof](std::span<double> values) {
    const auto n = static_cast<double>(values.size());
    const double mean = std::reduce(values.begin(), values.end()) / n;
    double squares = 0;
    for (const double value : values) squares += (value - mean) * (value - mean);
    shift_and_divide(values, mean, std::sqrt(squares / (n - ddof)));
  };
}

void min_max(std::span<double> values) {
  const auto [lowest, highest] = std::ranges::minmax(values);
  shift_and_divide(values, lowest, highest - lowest);
}

void robust(std::span<double> values) {
  Values sorted(values.begin(), values.end());
  std::ranges::sort(sorted);
  const auto quantile = [&](double share) {
    const double place = share * static_cast<double>(sorted.size() - 1);
    const auto below = static_cast<std::size_t>(place);
    return std::lerp(sorted[below], sorted[below + 1], place - std::floor(place));
  };
  shift_and_divide(values, quantile(0.5), quantile(0.75) - quantile(0.25));
}

/// The first piece has `first` rows, and the others `rows`.
Values in_pieces(Values values, const Scale& scale, std::size_t first, std::size_t rows) {
  for (std::size_t from = 0, to = first; from < kRows; from = to, to += rows)
    scale(std::span(values).subspan(from, std::min(to, kRows) - from));
  return values;
}

/// Each row is scaled by itself and the rows before it.
Values trailing(const Values& values, const Scale& scale, std::size_t rows) {
  Values scaled(kRows);
  for (std::size_t row = 4; row < kRows; ++row) {
    const auto past = std::span(values).first(row + 1).last(std::min(rows, row + 1));
    Values window(past.begin(), past.end());
    scale(window);
    scaled[row] = window.back();
  }
  return scaled;
}

class ScaledColumns : public test::Program {
 protected:
  /// A row for each minute from 08:20. `gap_every` rows are followed by a gap of seven minutes.
  void write(const std::vector<Values>& columns, int decimals,
             std::size_t gap_every = kRows) const {
    std::string features = "start,end";
    for (std::size_t c = 0; c < columns.size(); ++c)
      features += fmt::format(",{}", static_cast<char>('a' + c));
    std::string seizures = "onset,duration\n";
    for (std::size_t row = 0; row < kRows; ++row) {
      const std::size_t minute = 500 + row + 7 * (row / gap_every);
      const double start_s = 1525132800 + 60 * static_cast<double>(minute);
      features += "\n" + format_date_time(start_s) + "," + format_date_time(start_s + 60);
      for (const Values& column : columns)
        features += fmt::format(",{:.{}f}", column[row], decimals);
      if (row > 0 && row % kSeizureEvery == 0) seizures += format_date_time(start_s) + ",60\n";
    }
    folder.write("d/features.csv", features + "\n");
    folder.write("d/seizures.csv", seizures);
  }

  /// The notes of a training on features that are declared causal, or "" if it has no flag.
  [[nodiscard]] std::string finding(const std::string& data = "d") const {
    ok({"train", "baseline", "--data", data, "--out", "o", "--force", "--set=model=logistic",
        "--set=dataset.features_are_causal=true"});
    const Json scores = json("o/scores.json");
    if (scores.at("flags").dump() == "[]") return "";
    EXPECT_EQ(scores.at("flags").dump(), R"(["looks_ahead"])");
    return scores.at("notes").dump();
  }
};

TEST_F(ScaledColumns, ZScoresAreFoundInEachUnitOfTime) {
  struct Case {
    std::size_t first;
    std::size_t rows;
    std::size_t gap_every;
    const char* where;
  };
  for (const Case& unit : {Case{40, 60, kRows, "in each hour"},
                           {60, 60, kRows, "in each hour"},
                           {170, 170, 170, "in each unbroken stretch"},
                           {kRows, kRows, kRows, "over the whole record"}}) {
    for (const int ddof : {0, 1}) {
      for (const int decimals : {4, 9}) {
        write({bumps("a"), in_pieces(bumps("b"), z_score(ddof), unit.first, unit.rows), noise("c")},
              decimals, unit.gap_every);
        EXPECT_TRUE(contains(
            finding(), {R"(the column \"b\" has a mean of 0 and a deviation of 1)", unit.where}))
            << unit.first << " " << ddof << " " << decimals;
      }
    }
  }
}

TEST_F(ScaledColumns, RecordingsWithoutAGapAndCoarseRoundingHideNothing) {
  write({in_pieces(bumps("a"), z_score(1), 77, 47)}, 4);
  EXPECT_TRUE(contains(finding(), {"in each of several runs of windows"}));
  write({in_pieces(bumps("a"), z_score(1), 60, 60)}, 2);
  EXPECT_TRUE(contains(finding(), {"in each hour"}));
}

TEST_F(ScaledColumns, RangesAndQuartilesAreFoundToo) {
  write({in_pieces(bumps("a"), min_max, 60, 60), in_pieces(bumps("b"), robust, 60, 60)}, 4);
  EXPECT_TRUE(contains(finding(), {R"(\"a\" has a minimum of 0)", R"(\"b\" has a median of 0)"}));
}

TEST_F(ScaledColumns, HonestColumnsGetNoFlag) {
  std::vector<Values> columns = {noise("a"), noise("b"), Values(kRows), Values(kRows, 1)};
  for (const Scale& scale : {z_score(0), z_score(1), Scale(min_max), Scale(robust)}) {
    for (const std::size_t rows : {std::size_t{10}, std::size_t{60}, kRows})
      columns.push_back(trailing(bumps(std::to_string(columns.size())), scale, rows));
  }
  Values sine(kRows);
  Values signs(kRows);
  for (std::size_t row = 0; row < kRows; ++row) {
    sine[row] = std::numbers::sqrt2 * std::sin(std::numbers::pi * static_cast<double>(row) / 30);
    signs[row] = row % 2 == 0 ? 1 : -1;
  }
  columns.insert(columns.end(), {sine, signs});
  for (const int decimals : {1, 2, 3, 9}) {
    write(columns, decimals);
    EXPECT_EQ(finding(), "") << decimals;
  }
}

TEST_F(ScaledColumns, RealFeaturesGetNoFlag) {
  SKIP_WITHOUT_SHARED_DATA();
  const test::Outcome outcome =
      run({"cohort", "baseline", "--data", test::shared_data("chb01-features").string()});
  EXPECT_EQ(outcome.status, 0);
  EXPECT_EQ(outcome.err.find("looks_ahead"), std::string::npos);
}

TEST_F(ScaledColumns, TheFlagFollowsTheModelAndTheNewData) {
  const auto predicted_flags = [&](const char* model) {
    ok({"predict", model, "--data", "d", "--out", "p", "--force"});
    return json("p/scores.json").at("flags").dump();
  };
  write({noise("a")}, 4);
  ok({"train", "baseline", "--data", "d", "--out", "honest", "--set=model=logistic"});
  EXPECT_FALSE(contains(predicted_flags("honest"), {"looks_ahead"}));
  write({in_pieces(bumps("a"), z_score(0), 60, 60)}, 4);
  EXPECT_TRUE(contains(predicted_flags("honest"), {"looks_ahead"}));
  EXPECT_NE(finding(), "");
  write({noise("a")}, 4);
  EXPECT_TRUE(contains(predicted_flags("o"), {"looks_ahead"}));
}

TEST_F(ScaledColumns, StoredFeaturesThatWereScaledAfterwardsAreFlagged) {
  ok({"simulate", "--out", "sim", "--set=subjects=1", "--set=seizures=3", "--set=duration=5h",
      "--set=file_length=50min", "--set=channels=1", "--set=rate_hz=64"});
  folder.write("c.json", R"({"features": ["variance"], "model": "logistic"})");
  ok({"features", "c.json", "--data", "sim", "--out", "f"});
  for (int recording = 1; recording <= 6; ++recording) {
    const auto path = folder / fmt::format("f/sim01/sim01_{:02}.npy", recording);
    Matrix matrix = NpyReader(path).read_all();
    Values values(matrix.values().begin(), matrix.values().end());
    z_score(1)(values);
    std::ranges::transform(values, matrix.values().begin(),
                           [](double value) { return static_cast<float>(value); });
    NpyWriter file(path, 1);
    file.append(matrix.view());
    file.commit();
  }
  ok({"train", "c.json", "--data", "f", "--out", "o"});
  EXPECT_TRUE(contains(json("o/scores.json").at("flags").dump(), {"looks_ahead"}));
  EXPECT_TRUE(contains(json("o/scores.json").at("notes").dump(), {"of 1 in each recording"}));
}

TEST_F(ScaledColumns, AColumnThatGivesTheLabelAwayFlagsTheScoresAndTheModel) {
  Values soon(kRows);
  for (std::size_t row = 0; row < 5 * kSeizureEvery; ++row)
    soon[row] = row % kSeizureEvery >= kSeizureEvery - 35 ? 1 : 0;
  write({noise("a"), soon}, 3);
  EXPECT_TRUE(contains(finding(), {R"(the column \"b\" by itself)"}));
  EXPECT_EQ(json("o/models/d.json").at("flags").dump(), R"(["looks_ahead"])");
}

}  // namespace
}  // namespace prodrome

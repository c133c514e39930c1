#include <algorithm>
#include <bit>
#include <complex>
#include <map>

#include "features/connectivity/graph.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/features/extraction.hpp"
#include "signal/harness.hpp"
#include "support/support.hpp"

namespace prodrome::test {
namespace {

constexpr double kRate = 128;

FeaturePlan plan_of(const std::string& features, const WindowGrid& grid, const SignalShape& shape) {
  return {read_choices<Feature>(Json::parse("[" + features + "]")),
          signal_of(R"({"type": "fir", "low_hz": 8, "high_hz": 13}, "analytic")"), grid, shape};
}

/// Features of the raw signal. Of an analytic one, the second half of the rows is imaginary.
Matrix extract(const std::string& features, MatrixView signal, const WindowGrid& grid,
               bool analytic = false, std::size_t block = 1 << 30) {
  SignalShape shape = shape_of(signal.rows, kRate);
  shape.analytic = analytic;
  const auto extraction =
      plan_of(features, grid, shape).open(grid.count(static_cast<double>(signal.columns) / kRate));
  feed(*extraction->taps().at(0).sink, signal, block);
  return extraction->take();
}

WindowGrid grid_of(std::size_t samples) {
  return {seconds(static_cast<double>(samples) / kRate), seconds(0.25)};
}

/// The features of one window that is the whole signal.
std::vector<float> row_of(const std::string& features, const Matrix& signal,
                          bool analytic = false) {
  const Matrix values = extract(features, signal.view(), grid_of(signal.columns()), analytic);
  return {values.row(0).begin(), values.row(0).end()};
}

::testing::AssertionResult are_near(std::span<const float> found,
                                    const std::vector<double>& expected, double tolerance) {
  if (found.size() != expected.size())
    return ::testing::AssertionFailure() << found.size() << " values";
  for (std::size_t i = 0; i < found.size(); ++i) {
    if (std::abs(found[i] - expected[i]) <= tolerance * std::max(std::abs(expected[i]), 0.1))
      continue;
    return ::testing::AssertionFailure()
           << "value " << i << " is " << found[i] << ", not " << expected[i];
  }
  return ::testing::AssertionSuccess();
}

/// A type with its defaults, and a source if it needs one.
std::string spec_of(const CatalogEntry<Feature>& entry) {
  const auto feature = entry.make();
  const bool is_derived = options_of(*feature).write().find("source") != nullptr;
  return R"({"type": ")" + entry.type + (is_derived ? R"(", "source": "correlation"})" : R"("})");
}

std::string every_feature() {
  std::string list;
  for (const auto& entry : Feature::catalog()) list += spec_of(entry) + ",";
  return list;
}

TEST(Features, MatchStoredResultsOfThePeers) {
  const Json references = Json::parse(read_file(TESTS_FOLDER "/features/references.json"));
  std::string covered;
  for (const Json& reference : references.items()) {
    const std::string feature = reference.at("feature").dump();
    const auto channels = reference.get<std::size_t>("channels");
    const auto samples = reference.get<std::size_t>("samples");
    const bool analytic = reference.get<bool>("analytic");
    const Matrix signal = seeded_signal(2 * channels, samples + 18 * 32);
    on_every_instruction_set([&] {
      const Matrix found =
          extract(feature, signal.view().slice_rows(0, analytic ? 2 * channels : channels),
                  grid_of(samples), analytic);
      EXPECT_TRUE(are_near(found.row(18), reference.get_vector<double>("values"), 1e-5))
          << feature << samples;
    });
    covered += feature;
  }
  for (const auto& entry : Feature::catalog())
    EXPECT_TRUE(contains(covered, {'"' + entry.type + '"'}));
}

TEST(Features, ARowDependsOnNeitherTheBlocksNorItsBatch) {
  const Matrix signal = seeded_signal(6, 259 + 20 * 32);
  on_every_instruction_set([&] {
    for (const auto& entry : Feature::catalog()) {
      const Matrix whole = extract(spec_of(entry), signal.view(), grid_of(259), true);
      EXPECT_TRUE(std::ranges::equal(
          extract(spec_of(entry), signal.view(), grid_of(259), true, 37).values(), whole.values()))
          << entry.type;
      const Matrix early =
          extract(spec_of(entry), signal.view().slice_columns(0, 259 + 2 * 32), grid_of(259), true);
      EXPECT_TRUE(std::ranges::equal(early.row(2), whole.row(2))) << entry.type;
      if (entry.type == "maacd") continue;
      const Matrix alone =
          extract(spec_of(entry), signal.view().slice_columns(19 * 32, 259), grid_of(259), true);
      EXPECT_TRUE(std::ranges::equal(alone.row(0), whole.row(19))) << entry.type;
    }
  });
}

TEST(Features, LiveRowsComeAtOnceAndAreTheBatchsBitForBit) {
  const std::string features = every_feature() + R"({"type": "maacd", "source": "rms", "name": "m"},
      {"type": "variance", "name": "v", "subbands": {"levels": 2}},
      {"type": "band_power", "name": "w", "method": "welch"})";
  const Matrix signal = seeded_signal(10, 259 + 40 * 32);
  SignalShape shape = shape_of(signal.rows(), kRate);
  shape.analytic = true;
  on_every_instruction_set([&] {
    const Matrix whole = extract(features, signal.view(), grid_of(259), true);
    for (const std::size_t block : {1, 100, 5000}) {
      const auto live = plan_of(features, grid_of(259), shape).open_live();
      SignalSink& sink = *live->taps().at(0).sink;
      std::vector<float> values;
      for (std::size_t fed = 0; fed < signal.columns();) {
        const std::size_t count = std::min(block, signal.columns() - fed);
        sink.push(signal.view().slice_columns(fed, count));
        fed += count;
        for (MatrixView rows = live->next(99); rows.rows > 0; rows = live->next(99)) {
          values.insert(values.end(), rows.data, rows.data + rows.rows * rows.columns);
        }
        ASSERT_EQ(values.size() / whole.columns(), fed < 259 ? 0 : (fed - 259) / 32 + 1);
      }
      EXPECT_TRUE(std::ranges::equal(values, whole.values())) << block;
    }
  });
}

TEST(Features, LiveCorrelationsAreTheBatchsForAnyNumberOfChannels) {
  for (const std::size_t channels : {2, 16, 17, 35}) {
    Matrix signal = seeded_signal(channels, 600);
    if (channels > 2) std::ranges::fill(signal.row(9), 3.0F);
    on_every_instruction_set([&] {
      const Matrix whole = extract(R"("correlation")", signal.view(), grid_of(600));
      const auto live =
          plan_of(R"("correlation")", grid_of(600), shape_of(channels, kRate)).open_live();
      live->taps().at(0).sink->push(signal.view());
      EXPECT_TRUE(std::ranges::equal(live->next(1).row(0), whole.values())) << channels;
    });
  }
}

TEST(Features, SharingWorkChangesNoValue) {
  const Matrix signal = seeded_signal(6, 300);
  std::vector<float> separately;
  for (const auto& entry : Feature::catalog()) {
    for (const float value : row_of(spec_of(entry), signal, true)) separately.push_back(value);
  }
  EXPECT_EQ(row_of(every_feature(), signal, true), separately);
  const std::string to_zero = R"({"type": "decorrelation_time", "level": "zero"})";
  std::vector<float> beside = row_of(to_zero + R"(, "max_cross_correlation")", signal);
  beside.resize(signal.rows());
  EXPECT_EQ(beside, row_of(to_zero, signal));
}

TEST(Features, AFlatSignalGivesTheDocumentedValues) {
  for (const double level : {0.0, -1234.5}) {
    const double square = level * level;
    const std::map<std::string, double> not_zero = {{"mean", level},
                                                    {"samples", level},
                                                    {"minimum", level},
                                                    {"maximum", level},
                                                    {"mean_absolute_value", -level},
                                                    {"area", -level * 301 / kRate},
                                                    {"energy", 301 * square},
                                                    {"average_power", square},
                                                    {"rms", -level},
                                                    {"petrosian_fd", 1},
                                                    {"katz_fd", 1},
                                                    {"higuchi_fd", 1},
                                                    {"hurst", 0.5},
                                                    {"correlation_eigenvalues", 1}};
    const Matrix flat =
        tabulate(6, 301, [&](std::size_t c, double /*t*/) { return c < 3 ? level : 0; });
    on_every_instruction_set([&] {
      for (const auto& entry : Feature::catalog()) {
        if (level != 0 && (entry.type == "plv" || entry.type == "wavelet_energy")) continue;
        const auto found = row_of(spec_of(entry), flat, true);
        const double expected = not_zero.contains(entry.type) ? not_zero.at(entry.type) : 0;
        EXPECT_TRUE(are_near(found, std::vector(found.size(), expected), 1e-6)) << entry.type;
      }
    });
  }
}

TEST(Features, HostileSignalsGiveFiniteValues) {
  const std::vector<std::function<double(std::size_t, double)>> signals = {
      [](std::size_t c, double t) { return c == 1 || t > 100 ? 0 : wave(7, t / kRate); },
      [](std::size_t /*c*/, double t) { return std::clamp(9 * wave(3, t / kRate), -1.0, 1.0); },
      [](std::size_t /*c*/, double t) { return wave(64, t / kRate); },
      [](std::size_t /*c*/, double t) { return t == 150 ? 1 : 0; },
      [](std::size_t /*c*/, double t) { return t; },
      [](std::size_t /*c*/, double t) { return 1e-42 * wave(7, t / kRate); },
      [](std::size_t /*c*/, double t) { return 3e38 * wave(7, t / kRate); },
      [](std::size_t c, double t) { return c == 0 && t == 9 ? std::nan("") : wave(7, t / kRate); },
  };
  for (std::size_t i = 0; i < signals.size(); ++i) {
    const auto row = row_of(every_feature(), tabulate(6, 300, signals[i]), true);
    const float bound = i < 6 ? 1e12F : std::numeric_limits<float>::max();
    EXPECT_TRUE(std::ranges::all_of(row, [&](float value) { return std::abs(value) <= bound; }))
        << i;
  }
}

TEST(Features, AnOffsetChangesNothingThatIgnoresTheMean) {
  Matrix plain = seeded_signal(3, 640, 1e5);
  const Matrix shifted = plain;
  for (float& value : plain.values()) value -= 1e5F;
  const std::string features =
      R"("variance", "skewness", "kurtosis", "hjorth_complexity", "dfa", "hurst",
      "higuchi_fd", "katz_fd", "sample_entropy", "autoregression", "band_power", "spectral_entropy",
      "correlation", "max_cross_correlation", "coherence", {"type": "wavelet_energy", "keep": ["d1"]})";
  const auto expected = row_of(features, plain);
  EXPECT_TRUE(are_near(row_of(features, shifted), {expected.begin(), expected.end()}, 1e-5));
}

TEST(Features, ASineHasItsClosedForms) {
  const double step = 2 * std::numbers::pi * 10 / kRate;
  const Matrix sine =
      tabulate(1, 12800, [](std::size_t /*c*/, double t) { return 3 * wave(10, t / kRate, 0.1); });
  on_every_instruction_set([&] {
    EXPECT_TRUE(are_near(
        row_of(R"("variance", "kurtosis", "zero_crossings", "hjorth_mobility", "hjorth_complexity",
        "nonlinear_energy", "band_power", "peak_frequency", "mean_frequency", "spectral_edge",
        {"type": "spectral_entropy", "method": "periodogram"}, "decorrelation_time")",
               sine),
        {4.5, 1.5, 2000, 2 * std::sin(step / 2), 1, 12798 * std::pow(3 * std::sin(step), 2), 0, 0,
         4.5, 0, 0, 10, 10, 10, 0, std::ceil(std::acos(1 / std::numbers::e) / step) / kRate},
        2e-4));
  });
}

TEST(Features, ALineHasDimensionOneAndNoEntropy) {
  const Matrix line = tabulate(1, 1001, [](std::size_t /*c*/, double t) { return t; });
  EXPECT_TRUE(are_near(
      row_of(
          R"("higuchi_fd", "katz_fd", "petrosian_fd", "permutation_entropy", "interquartile_range")",
          line),
      {1, 1, 1, 0, 500}, 1e-5));
  // Its autocorrelation is 1 - 3u + 2u^3 at u = lag / n, which is zero at (sqrt(3) - 1) / 2.
  EXPECT_EQ(row_of(R"({"type": "decorrelation_time", "level": "zero"})", line).at(0), 367 / kRate);
  EXPECT_FLOAT_EQ(row_of(R"({"type": "sample_entropy", "tolerance": 0.001})", line).at(0),
                  std::log(999.0F * 998 / 2));
}

TEST(Features, SampleEntropyCountsExactlyAmongTiesAndInLongWindows) {
  // With few levels and a tolerance below their spacing, templates match just if they are equal.
  for (const std::size_t samples : {203, 33'001}) {
    Random random(3);
    const Matrix signal = tabulate(1, samples, [&](auto...) { return random.below(40); });
    std::map<std::vector<float>, double> counts;
    std::array<double, 2> pairs{};
    for (std::size_t t = 0; t + 1 < samples; ++t) {
      const float* x = signal.row(0).data() + t;
      pairs[0] += counts[{x[0]}]++;
      pairs[1] += counts[{x[0], x[1]}]++;
    }
    on_every_instruction_set([&] {
      EXPECT_TRUE(
          are_near(row_of(R"({"type": "sample_entropy", "order": 1, "tolerance": 0.05})", signal),
                   {std::log(pairs[0] / pairs[1])}, 1e-6));
    });
  }
}

/// Approximate and sample entropy, by comparing every two templates.
std::vector<double> entropies_by_definition(std::span<const float> x, std::size_t order,
                                            double radius) {
  const auto alike = [&](std::size_t i, std::size_t j, std::size_t length) {
    return std::ranges::equal(x.subspan(i, length), x.subspan(j, length),
                              [&](double a, double b) { return std::abs(a - b) <= radius; });
  };
  std::array<double, 2> mean_logs{};
  std::array<double, 2> pairs{};
  for (const std::size_t more : {0, 1}) {
    const std::size_t templates = x.size() - order - more + 1;
    for (std::size_t i = 0; i < templates; ++i) {
      double matches = 0;
      for (std::size_t j = 0; j < templates; ++j) {
        if (!alike(i, j, order + more)) continue;
        ++matches;
        if (i < j && j < x.size() - order) ++pairs[more];
      }
      mean_logs[more] +=
          std::log(matches / static_cast<double>(templates)) / static_cast<double>(templates);
    }
  }
  return {mean_logs[0] - mean_logs[1], std::log(pairs[0] / pairs[1])};
}

// A spike leaves the other samples so close that sorting must tell them apart a second time.
TEST(Features, TemplateEntropiesEqualTheirDefinitionsAlsoBesideASpike) {
  for (const float spike : {0.0F, 3e5F, 1e9F}) {
    Matrix signal = seeded_signal(1, 333);
    signal(0, 100) += spike;
    const double deviation = row_of(R"("standard_deviation")", signal)[0];
    for (const int order : {1, 2, 3}) {
      const double radius = 3.0 * order;
      Json spec = Json::object(
          {{"type", "approximate_entropy"}, {"order", order}, {"tolerance", radius / deviation}});
      const std::string first = spec.dump() + ",";
      spec["type"] = "sample_entropy";
      const auto expected = entropies_by_definition(signal.row(0), order, radius);
      on_every_instruction_set([&] {
        EXPECT_TRUE(are_near(row_of(first + spec.dump(), signal), expected, 1e-6))
            << spike << " " << order;
      });
    }
  }
}

// Each curve of a line has the same mean step, however many steps fit into the window.
TEST(Features, HiguchiWeighsCurvesOfUnequalLengthAlike) {
  for (const std::size_t samples : {46, 47, 59, 301}) {
    const Matrix line = tabulate(1, samples, [](std::size_t /*c*/, double t) { return t; });
    on_every_instruction_set([&] {
      EXPECT_TRUE(are_near(row_of(R"({"type": "higuchi_fd", "k_max": 23})", line), {1}, 1e-6));
    });
  }
}

TEST(Features, PhaseMeasuresSeeALagButNotAMirrorImage) {
  const std::array<double, 3> phases = {0, 0.7, std::numbers::pi};
  const Matrix phasors = tabulate(6, 501, [&](std::size_t c, double t) {
    return wave(9.3, t / kRate, phases[c % 3] - (c < 3 ? 0 : std::numbers::pi / 2));
  });
  on_every_instruction_set([&] {
    EXPECT_TRUE(are_near(row_of(R"("pli", "wpli", "plv")", phasors, true),
                         {1, 0, 1, 1, 0, 1, 1, 1, 1}, 1e-5));
  });
}

/// The correlation, pli, wpli, wpli with amplitudes and plv of two channels, by their definitions.
std::array<double, 5> pair_measures(const Matrix& analytic, std::size_t a, std::size_t b) {
  const std::size_t channels = analytic.rows() / 2;
  const auto n = static_cast<double>(analytic.columns());
  double x = 0, y = 0, xx = 0, yy = 0, xy = 0, signs = 0, sines = 0, weighted = 0, weights = 0;
  std::complex<double> turns;
  for (std::size_t t = 0; t < analytic.columns(); ++t) {
    const std::complex<double> u(analytic(a, t), analytic(channels + a, t));
    const std::complex<double> v(analytic(b, t), analytic(channels + b, t));
    x += u.real();
    y += v.real();
    xx += u.real() * u.real();
    yy += v.real() * v.real();
    xy += u.real() * v.real();
    const std::complex<double> cross = u * std::conj(v);
    if (cross == 0.0) continue;
    turns += cross / std::abs(cross);
    sines += std::abs(cross.imag() / std::abs(cross));
    signs += cross.imag() > 0 ? 1 : -1;
    weighted += cross.imag();
    weights += std::abs(cross.imag());
  }
  return {(n * xy - x * y) / std::sqrt((n * xx - x * x) * (n * yy - y * y)), std::abs(signs) / n,
          std::abs(turns.imag()) / sines, std::abs(weighted) / weights, std::abs(turns) / n};
}

TEST(Features, PairMeasuresEqualTheirDefinitionsForAnyShapeAlsoOverADropout) {
  const std::string features =
      R"("correlation", "pli", "wpli", {"type": "wpli", "amplitudes": true, "name": "w"}, "plv")";
  Random random(3);
  for (const std::size_t channels : {2, 3, 5, 8, 11}) {
    for (const std::size_t samples : {7, 16, 769, 1601}) {
      const Matrix signal = tabulate(2 * channels, samples, [&](std::size_t c, double t) {
        return c % channels == 1 && 3 * t < static_cast<double>(samples) ? 0 : random.normal();
      });
      std::vector<double> expected;
      for (std::size_t measure = 0; measure < 5; ++measure) {
        for (std::size_t a = 0; a < channels; ++a) {
          for (std::size_t b = a + 1; b < channels; ++b)
            expected.push_back(pair_measures(signal, a, b)[measure]);
        }
      }
      on_every_instruction_set([&] {
        EXPECT_TRUE(are_near(row_of(features, signal, true), expected, 1e-5))
            << channels << " by " << samples;
      });
    }
  }
}

TEST(Features, BetweennessSplitsEqualPaths) {
  // Each channel shares one tone with each neighbour, which makes a ring of four equal edges.
  const Matrix ring = tabulate(4, 256, [](std::size_t c, double t) {
    const auto square = [&](std::size_t k) {
      return (static_cast<std::size_t>(t) >> (k % 4)) % 2 == 0 ? 1 : -1;
    };
    return square(c) + square(c + 1);
  });
  const auto of_ring = [&](const std::string& type) {
    return row_of(R"({"source": "correlation", "threshold": 0.1, "type": ")" + type + "\"}", ring);
  };
  EXPECT_TRUE(are_near(of_ring("betweenness"), {1, 1, 1, 1}, 1e-6));
  EXPECT_TRUE(are_near(of_ring("diameter"), {4}, 1e-6));
  EXPECT_TRUE(are_near(of_ring("local_efficiency"), {0, 0, 0, 0}, 1e-6));
}

TEST(Features, BetweennessCountsEveryPathOfAHypercube) {
  // A corner's paths to the other 15 have 32 edges, so 17 inner nodes. Channel 16 stands apart.
  constexpr std::size_t kChannels = 17;
  dsp::Schedule schedule;
  std::vector<dsp::Lanes> weights;
  for (std::size_t a = 0; a < kChannels; ++a) {
    for (std::size_t b = a + 1; b < kChannels; ++b)
      weights.push_back(dsp::every_lane(b < 16 && std::has_single_bit(a ^ b) ? 0.3 : 0));
  }
  on_every_instruction_set([&] {
    dsp::Graph graph(dsp::Windows({kChannels, 2, kRate}, schedule), weights, 0);
    graph.on_batch(1);
    std::vector<dsp::Lanes> found(kChannels);
    graph.betweenness(found);
    for (std::size_t c = 0; c < kChannels; ++c) EXPECT_NEAR(found[c][0], c < 16 ? 17 : 0, 1e-12);
  });
}

TEST(FeaturePlan, NamesItsColumns) {
  const FeaturePlan plan =
      plan_of(R"({"type": "rms", "name": "size"}, {"type": "band_power", "bands": {"slow": [1, 4]}},
      {"type": "maacd", "source": {"type": "wpli", "signal": "s"}}, {"type": "radius", "signal": "s", "source": "plv"},
      {"type": "mean", "subbands": {"levels": 2, "keep": ["a2"]}})",
              {}, shape_of(2, kRate));
  EXPECT_EQ(plan.columns(),
            (std::vector<std::string>{"raw/size/A", "raw/size/B", "raw/band_power_slow/A",
                                      "raw/band_power_slow/B", "s/wpli_maacd/A~B",
                                      "s/plv_radius/all", "raw/a2_mean/A", "raw/a2_mean/B"}));
}

TEST(FeaturePlan, ResolvedSpecsReadBackUnchanged) {
  const Json resolved = write_choices(read_choices<Feature>(Json::parse(
      "[" + every_feature() +
      R"({"type": "maacd", "signal": "s", "source": {"type": "rms", "subbands": {}}}])")));
  EXPECT_EQ(write_choices(read_choices<Feature>(resolved)), resolved);
  const Choice<Feature> derived(
      Json::parse(R"({"type": "maacd", "source": {"type": "rms", "signal": "s"}})"));
  EXPECT_EQ(derived.spec().at("signal"), "s");
}

TEST(FeaturePlan, ReachAddsTrendsToFilters) {
  const auto reach = [](const char* features) {
    return plan_of(features, {}, shape_of(2, kRate)).reach();
  };
  EXPECT_EQ(reach(R"("rms")").before_s, 0);
  EXPECT_FALSE(reach(R"({"type": "maacd", "source": "rms"})").looks_ahead());
  const Reach filters = reach(R"("rms", {"type": "pli", "signal": "s"})");
  EXPECT_EQ(filters.after_s, (105 + 461) / kRate);
  // 0.75^49 is the first power below one in a million.
  EXPECT_EQ(
      reach(R"({"type": "strength", "signal": "s", "source": {"type": "maacd", "source": "pli"}})")
          .before_s,
      filters.before_s + (27 + 49) * 5);
}

TEST(FeaturePlan, RefusesWhatCannotWork) {
  const auto with = [](const char* features, double length_s = 5, std::size_t channels = 2) {
    return [=] { plan_of(features, {seconds(length_s), seconds(1)}, shape_of(channels, kRate)); };
  };
  EXPECT_TRUE(fails_with(with(R"("rms", {"type": "rms", "signal": "rae"})"),
                         {"features[1].signal", R"("raw"?)"}));
  EXPECT_TRUE(fails_with(with(R"({"type": "band_power", "bands": {"high": [30, 70]}})"),
                         {"features[0].bands.high", "Nyquist"}));
  EXPECT_TRUE(fails_with(with(R"({"type": "band_power", "bands": {"a": [4, 3]}})"),
                         {"bands.a", "not a band"}));
  EXPECT_TRUE(fails_with(with(R"("band_power")", 0.125), {"bands.delta", "too narrow"}));
  EXPECT_TRUE(fails_with(with(R"("dfa")", 0.25), {"32 samples", "needs 58"}));
  EXPECT_TRUE(fails_with(with(R"({"type": "dfa", "subbands": {"wavelet": "db1"}})"),
                         {"sub-band d4", "too short"}));
  EXPECT_TRUE(fails_with(with(R"({"type": "wavelet_energy", "levels": 7})"), {"needs 896"}));
  EXPECT_TRUE(
      fails_with(with(R"({"type": "wavelet_energy", "keep": ["d5"]})"), {"unknown sub-band"}));
  EXPECT_TRUE(fails_with(with(R"("coherence")", 1), {"too short"}));
  EXPECT_TRUE(fails_with(with(R"("higuchi_fd", {"type": "higuchi_fd", "k_max": 5})"),
                         {"occurs twice", "name"}));
  EXPECT_TRUE(fails_with(with(R"("pli")"), {"analytic"}));
  EXPECT_TRUE(fails_with(with(R"("correlation")", 5, 1), {"two channels"}));
  EXPECT_TRUE(fails_with(with(R"({"type": "degree", "source": "rms"})"), {"channel pairs"}));
  EXPECT_TRUE(fails_with(with(R"("maacd")"), {"source", "missing"}));
  EXPECT_TRUE(fails_with(
      with(R"({"type": "maacd", "signal": "s", "source": {"type": "rms", "signal": "t"}})"),
      {"once"}));
  EXPECT_TRUE(fails_with(with(R"({"type": "rms", "name": "a/b"})"), {"cannot be a name"}));
  EXPECT_THROW(with(R"("dfa")", 0.25)(), UsageError);
}

TEST(FeaturePlan, EveryFeatureWorksFromItsShortestWindowOn) {
  for (const auto& entry : Feature::catalog()) {
    std::size_t accepted = 0;
    for (std::size_t samples = 1; samples < 300 && accepted < 4; ++samples) {
      try {
        EXPECT_FALSE(row_of(spec_of(entry), seeded_signal(4, samples), true).empty());
        ++accepted;
      } catch (const UsageError&) {
        continue;
      }
    }
    EXPECT_EQ(accepted, 4) << entry.type;
  }
}

TEST(FeaturePlan, ASignalThatEndsEarlyIsAnError) {
  const auto extraction = plan_of(R"("rms")", {}, shape_of(1, kRate)).open(2);
  feed(*extraction->taps().at(0).sink, seeded_signal(1, 1279).view(), 100);
  EXPECT_TRUE(fails_with([&] { static_cast<void>(extraction->take()); }, {"ended before"}));
}

TEST(FeaturePlan, ThePapersSetsHaveTheirColumnCounts) {
  const std::map<std::string, std::size_t> counts = {{"forest-2020", 735},
                                                     {"synchrony-2019", 462},
                                                     {"boosting-2022", 306},
                                                     {"lstm-2018", 643},
                                                     {"mrmr-svm-2021", 1206}};
  for (const auto& [name, count] : counts) {
    const Json config =
        Json::parse(read_file(TESTS_FOLDER "/../configs/" + name + "-features.json"));
    SignalShape shape = shape_of(6, 256);
    if (const Json* dataset = config.find("dataset"))
      shape.channels = dataset->get_vector<std::string>("channels");
    WindowGrid grid;
    options_of(grid).read(config.at("windows"));
    const SignalSet signals =
        config.find("signals") ? SignalSet::from_json(config.at("signals")) : SignalSet();
    const FeaturePlan plan(read_choices<Feature>(config.at("features")), signals, grid, shape);
    EXPECT_EQ(plan.columns().size(), count) << name;

    const auto extraction = plan.open(grid.count(20));
    const auto input = signals.open(shape, extraction->taps());
    feed(*input, seeded_signal(shape.channels.size(), 20 * 256).view(), 1000);
    input->finish();
    const Matrix values = extraction->take();
    EXPECT_GT(std::ranges::count_if(values.values(), [](float value) { return value != 0; }),
              values.values().size() / 4)
        << name;
  }
}

}  // namespace
}  // namespace prodrome::test

#include "pipeline/commands/stream/live_model.hpp"

#include <fmt/core.h>

#include "pipeline/experiment/model_columns.hpp"
#include "pipeline/experiment/model_use.hpp"
#include "pipeline/recordings/signal_source.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

/// A clause for each step in use that needs later samples.
std::vector<std::string> steps_that_look_ahead(const Config& config, const SignalShape& raw) {
  const Json signals = config.signals.to_json();
  std::vector<std::string> found;
  for (const std::string& name : used_signals(config)) {
    if (name == kRawSignal) continue;
    const std::vector<Choice<Step>> steps = read_choices<Step>(signals.at(name));
    SignalShape shape = raw;
    for (std::size_t i = 0; i < steps.size(); ++i) {
      if (const Reach reach = steps[i]->reach(shape); reach.looks_ahead()) {
        found.push_back(fmt::format("signals.{}[{}] ({}) needs {}", name, i, steps[i].type(),
                                    reach.whole_stretch
                                        ? "the whole recording"
                                        : fmt::format("the next {:.3g} s", reach.after_s)));
      }
      shape = steps[i]->output(shape);
    }
  }
  return found;
}

void check_causal(const SavedModel& saved, const Config& config) {
  if (const auto steps = steps_that_look_ahead(config, saved.raw); !steps.empty()) {
    throw UsageError("the model looks ahead: " + join(steps),
                     R"(Train it again with "causal": true in each of those steps.)");
  }
  if (saved.provenance.flags.has(Flag::looks_ahead)) {
    throw UsageError(
        "the model looks ahead: it was trained on recordings that were resampled with a zero-phase "
        "filter, or on epochs that carry the flag looks_ahead",
        "Train it on recordings of one rate, without dataset.rate_hz. A causal `resample` step can "
        "change the rate.");
  }
  if (saved.fitted.model->sequence_options().shuffled) {
    throw UsageError("the model reads shuffled sequences, which are put together from the labels",
                     "Train it again with model.shuffled_sequences=false.");
  }
}

}  // namespace

LiveModel read_live_model(const std::filesystem::path& path,
                          const std::vector<std::string>& settings, bool allow_external) {
  if (std::filesystem::is_directory(path)) {
    throw UsageError(path.string(), "it is a folder, and a stream has one model",
                     fmt::format("Give a file, such as {}.", model_files(path).front().string()));
  }
  SavedModel saved = read_model_to_run(path, allow_external);
  if (saved.fitted.model->signal()) {
    throw UsageError(path.string(), "the model reads raw windows from stored epochs",
                     "Score recordings with `prodrome predict`.");
  }
  if (saved.raw.channels.empty()) {
    throw UsageError(
        path.string(),
        "the model was trained on imported features, which cannot be computed from samples",
        "Train it on recordings, or score such features with `prodrome predict`.");
  }
  Config config = config_for(saved, settings);
  return at_place(path.string(), [&] {
    check_causal(saved, config);
    if (changes_columns(config)) {
      throw UsageError("the model reads trends or covariates, which a stream does not keep",
                       "Score the data so far with `prodrome predict`, or train it without them.");
    }
    FeaturePlan plan(config.features, config.signals, config.windows, saved.raw);
    if (plan.columns() != saved.columns) {
      throw Error("its features give other columns in this version of Prodrome", "Train it again.");
    }
    return LiveModel{std::move(saved), std::move(config), std::move(plan)};
  });
}

}  // namespace prodrome

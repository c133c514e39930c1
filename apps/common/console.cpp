#include "common/console.hpp"

#include <unistd.h>

#include <cstdio>

#include "prodrome/core/error.hpp"
#include "prodrome/core/terminal.hpp"

namespace prodrome {

const std::vector<CommandSummary>& commands() {
  static const std::vector<CommandSummary> all = {
      {"run", "Run a whole experiment and print its result table"},
      {"cohort", "List every seizure, file and hour that an experiment uses or leaves out"},
      {"ingest", "Read a dataset's headers and seizures into a manifest"},
      {"epoch", "Store the filtered signals and the window table"},
      {"features", "Compute the feature matrices"},
      {"train", "Score each fold, and fit a final model for each subject"},
      {"predict", "Score new data with a saved model, or forecast the coming period"},
      {"stream", "Score samples as they arrive, and print each window and alarm as JSON"},
      {"evaluate", "Turn scores, from any tool, into alarms and results"},
      {"audit", "Test whether a result is real, and say so for each subject"},
      {"sweep", "Try a grid of settings, and choose among them with the p-values corrected"},
      {"tables", "Run the experiments of a recipe, and write a paper's tables"},
      {"report", "Write a page, figures and tables of one run, or of several side by side"},
      {"inspect", "Show what a recording or one of Prodrome's files holds"},
      {"compare", "Check results against expected ones, within tolerances"},
      {"simulate", "Write a synthetic cohort as EDF"},
      {"list", "Show the presets, features, models and other choices, with their options"},
  };
  return all;
}

std::string fitted(std::string_view text) {
  const auto width = terminal_width(STDOUT_FILENO);
  return width ? fit_lines(text, *width) : std::string(text);
}

void print(std::string_view text) {
  const std::string shown = printable_lines(text);
  if (std::fwrite(shown.data(), 1, shown.size(), stdout) != shown.size() ||
      std::fflush(stdout) != 0) {
    throw Error("cannot write to standard output", "Check where it is sent.");
  }
}

void show(std::string_view text) { print(fitted(text)); }

}  // namespace prodrome

#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "pipeline/config/sections.hpp"
#include "prodrome/core/flags.hpp"
#include "prodrome/dataset/subject.hpp"

namespace prodrome {

/// The `source` of rows that were made from a seizure table alone.
inline constexpr std::string_view kDiarySource = "diary";

/// How a stage's output came about. Each stage adds to its input's, so nothing is ever lost.
struct Provenance {
  /// The resolved sections that have had an effect so far.
  Json config = Json::object();
  Flags flags;
  /// The dataset's layout, kDiarySource, "imported-features" or "imported-scores".
  std::string source;
  bool synthetic = false;
  /// A hash for each input, by name.
  Json inputs = Json::object();
  std::vector<std::string> notes;
  std::vector<Exclusion> not_evaluated;
  std::vector<Exclusion> failed;
  /// The dataset's subjects that this or an earlier stage was not asked for.
  std::vector<std::string> unselected;
  /// How many subjects the stored scores have, where only some of them are evaluated. It is not
  /// stored.
  std::optional<std::size_t> chosen_among;

  static Provenance from_document(const Json& document);
  /// A new document of this kind that starts with all of this.
  [[nodiscard]] Json document(std::string_view kind) const;

  /// Records that these sections of `used` have had an effect.
  void record(const Config& used, const std::vector<std::string>& sections);
  /// Adds the note and logs it as a warning.
  void warn(const std::string& note);
  /// Takes the subjects' warnings, and gives each once with the names of all that have it.
  void take_warnings(const std::vector<Subject*>& subjects);
  /// Lists the subject as failed, and logs the error.
  void fail(const std::string& subject, const std::string& error);
  /// Runs one subject's work. If that throws anything but a UsageError, the subject fails.
  bool attempt(const std::string& subject, const std::function<void()>& work);
};

/// The timeline, without where its files lie.
Json without_paths(const Subject& subject);

}  // namespace prodrome

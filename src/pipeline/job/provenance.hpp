#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "prodrome/core/flags.hpp"
#include "prodrome/dataset/subject.hpp"
#include "prodrome/pipeline/config.hpp"

namespace prodrome {

/// The sections of a config that each stage uses, beyond those of the stages before it.
inline const std::vector<std::string> kSignalSections = {"dataset", "signals"};
inline const std::vector<std::string> kFeatureSections = {"windows", "features", "artifacts"};
inline const std::vector<std::string> kScoringSections = {"labels", "alarms", "scoring"};

/// How a stage's output came about. Each stage adds to its input's, so nothing is ever lost.
struct Provenance {
  /// The resolved sections that have had an effect so far.
  Json config = Json::object();
  Flags flags;
  /// The dataset's layout, or "imported-features" or "imported-scores".
  std::string source;
  bool synthetic = false;
  /// A hash for each input, by name.
  Json inputs = Json::object();
  std::vector<std::string> notes;
  std::vector<Exclusion> not_evaluated;
  std::vector<Exclusion> failed;

  static Provenance from_document(const Json& document);
  /// A new document of this kind that starts with all of this.
  [[nodiscard]] Json document(std::string_view kind) const;

  /// Records that these sections of `used` have had an effect.
  void record(const Config& used, const std::vector<std::string>& sections);
  /// Adds the note and logs it as a warning.
  void warn(const std::string& note);
  /// Lists the subject as failed, and logs the error.
  void fail(const std::string& subject, const std::string& error);
  /// Runs one subject's work. If that throws an Error other than a UsageError, the subject fails.
  bool attempt(const std::string& subject, const std::function<void()>& work);
};

/// A section without the keys that change nothing in a stored signal or feature.
Json lasting_part(const std::string& name, Json section);

/// The timeline, without where its files lie.
Json without_paths(const Subject& subject);

/// `config` with those of `sections` that it leaves out taken from `earlier`, a resolved config.
Config inherit(const Config& config, const Json& earlier, const std::vector<std::string>& sections);

/// The first of `sections` that `config` states otherwise than `earlier` has it, or "".
std::string first_difference(const Config& config, const Json& earlier,
                             const std::vector<std::string>& sections);

/// `inherit`, for sections that stored files were made with. Throws UsageError if `config` asks for
/// something else: the stored files would then pass for what they are not.
Config conform(const Config& config, const Json& earlier, const std::vector<std::string>& sections,
               const std::string& stored);

}  // namespace prodrome

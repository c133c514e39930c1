// Which sections of a config each stage uses, and configs that are derived from others. Commands
// derive them only here, so that no edit of a member is lost on the way.

#pragma once

#include <string>
#include <vector>

#include "prodrome/pipeline/config.hpp"

namespace prodrome {

/// The sections of a config that each stage uses, beyond those of the stages before it.
inline const std::vector<std::string> kSignalSections = {"dataset", "signals"};
inline const std::vector<std::string> kFeatureSections = {"windows", "features", "artifacts"};
inline const std::vector<std::string> kScoringSections = {"labels", "alarms", "scoring"};

/// `config` after "key.path=value" settings.
Config with_settings(const Config& config, const std::vector<std::string>& settings);
Config with_section(const Config& config, const std::string& name, const Json& section);
/// `config` as if it had left these sections out, or all but these.
Config without_sections(const Config& config, const std::vector<std::string>& sections);
Config only_sections(const Config& config, const std::vector<std::string>& sections);

/// A stored config, with the former value of each key that was added with another default.
Json with_former_values(Json stored);
/// A stored section, with the defaults of the keys that have been added since it was written.
Json brought_up_to_date(const std::string& name, const Json& section);
/// A section without the keys that change nothing in a stored signal or feature.
Json lasting_part(const std::string& name, Json section);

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

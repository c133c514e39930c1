// The flags that rest on what a config declares about its values and its data.
#pragma once

#include "pipeline/job/provenance.hpp"

namespace prodrome {

/// The flags that a dataset's notes call for, as where the hours of its clips are not known.
Flags flags_of_notes(const std::vector<std::string>& notes);

/// Adds the flags that follow from the recorded config, source and notes. Earlier releases stored
/// files without them.
void add_declared_flags(Provenance& provenance);

/// Flags results on `subject` if `scoring.tuned_on` in the resolved `config` names it.
void flag_if_tuned_on(const Subject& subject, const Json& config, Provenance& provenance);

/// `scoring.settings_tried` of a resolved config, or 1 if it has no such section.
int declared_settings(const Json& config);
/// `config`, with `scoring.settings_tried` raised to `least` if it is lower.
Config with_settings_tried(const Config& config, int least);

}  // namespace prodrome

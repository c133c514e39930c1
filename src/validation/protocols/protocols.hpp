// A new protocol is one file here and one line in protocol.cpp.
#pragma once

#include <memory>
#include <vector>

#include "prodrome/validation/protocol.hpp"

namespace prodrome {

std::unique_ptr<Protocol> make_prospective();
std::unique_ptr<Protocol> make_leave_one_seizure_out();
std::unique_ptr<Protocol> make_leave_one_period_out();
std::unique_ptr<Protocol> make_holdout();
std::unique_ptr<Protocol> make_instance_split();
std::unique_ptr<Protocol> make_leave_one_subject_out();
std::unique_ptr<Protocol> make_grouped();
std::unique_ptr<Protocol> make_shuffled();

/// For each window, how many of the ascending `cuts_s` come before its end.
std::vector<int> blocks_between(const std::vector<double>& cuts_s, const LabelledWindows& windows);

/// Says so if fewer than `needed` seizures have a preictal window because the windows are too long.
std::optional<std::string> windows_too_long(const LabelledWindows& windows, std::size_t needed);

}  // namespace prodrome

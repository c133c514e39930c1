#pragma once

#include <string>
#include <string_view>

namespace prodrome {

/// The name that a subject or a recording gets from its folder or file. It is valid UTF-8 and has
/// no space at either end, so it reads back as it is from every table and document.
std::string settled_name(std::string_view written);

/// The form in which names of subjects and files are compared. Letter case makes no difference, nor
/// how an accent is encoded: macOS and Windows differ in that.
std::string fold_name(std::string_view name);

/// Whether two names differ at most in case, punctuation and leading zeros, as "chb_1" and "CHB01"
/// do: one is then more likely a slip than another name.
bool look_alike(std::string_view a, std::string_view b);

}  // namespace prodrome

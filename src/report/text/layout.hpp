// The pieces of any text for a terminal.
#pragma once

#include <string>
#include <vector>

#include "prodrome/core/terminal.hpp"
#include "report/results.hpp"

namespace prodrome::terminal {

using Row = std::vector<std::string>;

/// A paragraph, in lines that fit a terminal.
std::string wrapped(const std::string& text);
/// The first `labels` columns to the left, the others to the right. Beyond the layout's width, the
/// first row's headings are stacked, and the columns go on below with their labels.
std::string aligned(const std::vector<Row>& rows, std::size_t labels = 1);
/// Nothing if there are no lines.
std::string section(const std::string& title, const std::vector<std::string>& lines);
/// A value on one line, or where to find it if it is long.
std::string brief(const Json& value);

/// "name: reason" for each.
std::vector<std::string> reasons(const std::vector<Exclusion>& exclusions,
                                 const std::string& prefix = "");
/// What opens a document's text, and what closes it.
std::string synthetic_banner(const Caveats& caveats);
std::string caveats_text(const Caveats& caveats);

}  // namespace prodrome::terminal

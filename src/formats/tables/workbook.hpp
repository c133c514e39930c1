// Office Open XML workbooks (ECMA-376): the values of their cells, and nothing else.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "prodrome/formats/table.hpp"

namespace prodrome {

/// The visible sheets of an .xlsx file. Numbers, dates and times are as CellFormat shows them.
std::vector<Sheet> parse_workbook(std::string_view bytes);

/// The same from its unpacked parts. `part` gives the bytes of a path in the archive, or none.
/// The sheets' text may take up to `most_bytes`.
std::vector<Sheet> parse_workbook_parts(const std::function<std::string(const std::string&)>& part,
                                        std::size_t most_bytes);

}  // namespace prodrome

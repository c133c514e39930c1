#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace prodrome {

/// The columns of the terminal behind a file descriptor, if it is one.
std::optional<std::size_t> terminal_width(int descriptor);

/// The width that tables and lists are laid out for. Without one, which is the default, each row of
/// a table is one line.
std::optional<std::size_t> layout_width();
void set_layout_width(std::optional<std::size_t> width);

/// `text` as UTF-8, with a question mark for each character that could steer a terminal: control
/// characters, line separators, and those that change the direction of writing.
std::string printable(std::string_view text);
/// The same for text of several lines, which keeps its line feeds and tabs.
std::string printable_lines(std::string_view text);

/// The columns that UTF-8 text takes.
std::size_t columns_of(std::string_view text);
/// A paragraph broken at spaces into lines that fit. A word that is too long stays whole.
std::vector<std::string> wrap_words(std::string_view text,
                                    const std::function<bool(const std::string&)>& fits);
/// The same for a number of columns, with each line indented.
std::string wrapped_to(std::string_view text, std::size_t width, std::size_t indent = 0);
/// Breaks the lines that are too long, and indents what follows each break.
std::string fit_lines(std::string_view text, std::size_t width);

}  // namespace prodrome

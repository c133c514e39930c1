#include "report/markup.hpp"

#include <algorithm>
#include <map>
#include <vector>

#include "prodrome/core/encoding.hpp"

namespace prodrome {
namespace {

bool starts_character(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80; }

}  // namespace

std::string escape_markup(std::string_view text) {
  constexpr std::string_view kReplacement = "\uFFFD";
  const std::string valid = to_utf8(text);
  std::string escaped;
  for (std::size_t i = 0; i < valid.size(); ++i) {
    const char c = valid[i];
    if (c == '&') {
      escaped += "&amp;";
    } else if (c == '<') {
      escaped += "&lt;";
    } else if (c == '>') {
      escaped += "&gt;";
    } else if (c == '"') {
      escaped += "&quot;";
    } else if (static_cast<unsigned char>(c) < 0x20 || c == 0x7f) {
      escaped += c == '\n' || c == '\t' ? std::string_view(&c, 1) : kReplacement;
    } else if (valid.compare(i, 3, "\xEF\xBF\xBE") == 0 ||
               valid.compare(i, 3, "\xEF\xBF\xBF") == 0) {
      escaped += kReplacement;
      i += 2;
    } else {
      escaped += c;
    }
  }
  return escaped;
}

std::string one_line(std::string text) {
  std::replace_if(
      text.begin(), text.end(), [](unsigned char c) { return c < 0x20 || c == 0x7f; }, ' ');
  return text;
}

std::string escape_markdown(const std::string& text) {
  std::string escaped;
  for (const char c : one_line(text)) {
    if (std::string_view("\\`*_[]<>|&~$#").find(c) != std::string_view::npos) escaped += '\\';
    escaped += c;
  }
  return escaped;
}

std::string escape_latex(const std::string& text) {
  static const std::map<char, const char*> kCommands = {
      {'\\', "\\textbackslash{}"},
      {'^', "\\textasciicircum{}"},
      {'~', "\\textasciitilde{}"},
      {'<', "\\textless{}"},
      {'>', "\\textgreater{}"},
      {'|', "\\textbar{}"},
      // After the end of a row, these two would be read as part of that command.
      {'[', "{[}"},
      {'*', "{*}"}};
  std::string escaped;
  for (const char c : one_line(text)) {
    if (std::string_view("#$%&_{}").find(c) != std::string_view::npos) escaped += '\\';
    if (kCommands.contains(c)) {
      escaped += kCommands.at(c);
    } else {
      escaped += c;
    }
  }
  // As commands, these signs need no font beyond Computer Modern.
  for (const auto& [sign, command] :
       {std::pair<std::string_view, const char*>{"±", R"($\pm$)"}, {"×", R"($\times$)"}}) {
    for (std::size_t at = 0; (at = escaped.find(sign, at)) != std::string::npos;)
      escaped.replace(at, sign.size(), command);
  }
  return escaped;
}

std::string shorten(std::string_view text, std::size_t characters) {
  std::string valid = to_utf8(text);
  std::vector<std::size_t> starts;
  for (std::size_t i = 0; i < valid.size(); ++i) {
    if (starts_character(valid[i])) starts.push_back(i);
  }
  if (starts.size() <= std::max<std::size_t>(characters, 2)) return valid;
  const std::size_t tail = std::max<std::size_t>(characters / 2, 1);
  const std::size_t head = characters > tail ? characters - tail - 1 : 0;
  return valid.substr(0, starts[head]) + "…" + valid.substr(starts[starts.size() - tail]);
}

}  // namespace prodrome

// Json to and from text. The only file that includes nlohmann/json.

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "prodrome/core/json.hpp"
#include "prodrome/core/terminal.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

constexpr std::size_t kDeepestNesting = 64;

/// Builds a Json from the parser's events.
class Builder final : public nlohmann::json_sax<nlohmann::json> {
 public:
  Json take() { return std::move(root_); }

  bool null() override { return add(Json()); }
  bool boolean(bool value) override { return add(value); }
  bool number_integer(std::int64_t value) override { return add(value); }
  bool number_unsigned(std::uint64_t value) override {
    return add(std::in_range<std::int64_t>(value) ? Json(value) : Json(static_cast<double>(value)));
  }
  bool number_float(double value, const std::string& /*text*/) override { return add(value); }
  bool string(std::string& value) override { return add(std::move(value)); }
  bool binary(binary_t& /*value*/) override { return false; }
  bool start_object(std::size_t /*size*/) override { return open(true); }
  bool start_array(std::size_t /*size*/) override { return open(false); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }

  bool key(std::string& name) override {
    if (!open_.back().keys.insert(name).second) {
      throw Error(fmt::format("the key {} appears twice in one object", quote(name)),
                  "Keep one of them.");
    }
    open_.back().members.emplace_back(std::move(name), Json());
    return true;
  }

  bool parse_error(std::size_t /*position*/, const std::string& /*token*/,
                   const nlohmann::detail::exception& error) override {
    std::string_view cause = error.what();
    cause.remove_prefix(cause.find("] ") + 2);  // the library's error number
    constexpr std::string_view kLead = "parse error at ";
    if (cause.starts_with(kLead)) cause.remove_prefix(kLead.size());
    throw Error(std::string(cause.substr(0, 300)),
                "Correct the JSON there: keys and text need straight double quotes.");
  }

 private:
  struct Level {
    bool is_object = false;
    Json::Array items;
    Json::Object members;
    std::set<std::string> keys;
  };

  bool add(Json value) {
    if (open_.empty()) {
      root_ = std::move(value);
    } else if (open_.back().is_object) {
      open_.back().members.back().second = std::move(value);
    } else {
      open_.back().items.push_back(std::move(value));
    }
    return true;
  }

  bool open(bool is_object) {
    if (open_.size() == kDeepestNesting) {
      throw Error(fmt::format("the JSON is nested more than {} levels deep", kDeepestNesting),
                  "Check that this is the file you meant.");
    }
    open_.emplace_back().is_object = is_object;
    return true;
  }

  bool close() {
    Level level = std::move(open_.back());
    open_.pop_back();
    return add(level.is_object ? Json(std::move(level.members)) : Json(std::move(level.items)));
  }

  Json root_;
  std::vector<Level> open_;
};

/// Blanks each comma that directly precedes a closing bracket, which editors of commented JSON
/// allow and the parser does not. Positions stay as they are, for its messages.
std::string without_trailing_commas(std::string_view source) {
  std::string text(source);
  std::size_t comma = std::string::npos;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    if (c == '/' && (text[i + 1] == '/' || text[i + 1] == '*')) {
      const std::string_view end = text[i + 1] == '/' ? "\n" : "*/";
      i = std::min(text.find(end, i + 2), text.size()) + end.size() - 1;
    } else if (c != ' ' && c != '\n' && c != '\t' && c != '\r') {
      if ((c == ']' || c == '}') && comma != std::string::npos) text[comma] = ' ';
      comma = c == ',' ? i : std::string::npos;
      if (c != '"') continue;
      for (++i; i < text.size() && text[i] != '"'; ++i) i += text[i] == '\\' ? 1 : 0;
    }
  }
  return text;
}

std::string escaped(const std::string& text) {
  const auto written = [&](bool as_ascii) {
    return nlohmann::json(text).dump(-1, ' ', as_ascii, nlohmann::json::error_handler_t::replace);
  };
  // JSON is shown on terminals too, and an escape sequence of its own keeps the value.
  const std::string plain = written(false);
  return printable(plain) == plain ? plain : written(true);
}

}  // namespace

Json Json::parse(std::string_view text) {
  Builder builder;
  nlohmann::json::sax_parse(without_trailing_commas(text), &builder,
                            nlohmann::json::input_format_t::json, /*strict=*/true,
                            /*ignore_comments=*/true);
  return builder.take();
}

// A negative depth means one line.
void Json::write(std::string& out, int depth) const {
  const auto write_all = [&](const auto& elements, bool on_lines, auto write_one) {
    for (const auto& element : elements) {
      if (&element != elements.data()) out += on_lines ? "," : ", ";
      if (on_lines) out.append("\n").append(2 * (depth + 1), ' ');
      write_one(element, on_lines ? depth + 1 : -1);
    }
    if (on_lines && !elements.empty()) out.append("\n").append(2 * depth, ' ');
  };
  if (is_object()) {
    out += '{';
    write_all(members(), depth >= 0, [&](const Member& member, int inner) {
      out += escaped(member.first) + ": ";
      member.second.write(out, inner);
    });
    out += '}';
  } else if (is_array()) {
    const bool nested = std::any_of(items().begin(), items().end(), [](const Json& item) {
      return item.is_array() || item.is_object();
    });
    out += '[';
    write_all(items(), depth >= 0 && nested,
              [&](const Json& item, int inner) { item.write(out, inner); });
    out += ']';
  } else if (const auto* text = std::get_if<std::string>(&value_)) {
    out += escaped(*text);
  } else if (const auto* real = std::get_if<double>(&value_)) {
    out += format_number(*real);
  } else if (const auto* whole = std::get_if<std::int64_t>(&value_)) {
    out += std::to_string(*whole);
  } else if (is_null()) {
    out += "null";
  } else {
    out += as<bool>() ? "true" : "false";
  }
}

std::string Json::dump() const {
  std::string out;
  write(out, -1);
  return out;
}

std::string Json::pretty() const {
  std::string out;
  write(out, 0);
  return out + '\n';
}

}  // namespace prodrome

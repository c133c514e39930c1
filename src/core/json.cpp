#include "prodrome/core/json.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "prodrome/core/text.hpp"

namespace prodrome {

Json::Json() = default;
Json::Json(bool value) : value_(value) {}
Json::Json(double value) {
  if (std::isfinite(value)) value_ = value;
}
Json::Json(float value) {
  if (!std::isfinite(value)) return;
  // Rounding twice, to a double and then to a float, can miss by one place: keep all digits then.
  const double shortest = parse_number(format_number(value)).value_or(value);
  value_ = static_cast<float>(shortest) == value ? shortest : static_cast<double>(value);
}
Json::Json(std::int64_t value) : value_(value) {}
Json::Json(std::string value) : value_(std::move(value)) {}
Json::Json(std::string_view value) : value_(std::string(value)) {}
Json::Json(const char* value) : value_(std::string(value)) {}
Json::Json(Array items) : value_(std::move(items)) {}
Json::Json(Object members) : value_(std::move(members)) {}
Json::Json(const Json& other) = default;
Json::Json(Json&& other) noexcept = default;
Json& Json::operator=(const Json& other) = default;
Json& Json::operator=(Json&& other) noexcept = default;
Json::~Json() = default;

Json Json::object(std::initializer_list<Member> members) { return Object(members); }

bool Json::is_null() const { return std::holds_alternative<std::monostate>(value_); }
bool Json::is_number() const {
  return std::holds_alternative<double>(value_) || std::holds_alternative<std::int64_t>(value_);
}
bool Json::is_string() const { return std::holds_alternative<std::string>(value_); }
bool Json::is_array() const { return std::holds_alternative<Array>(value_); }
bool Json::is_object() const { return std::holds_alternative<Object>(value_); }

void Json::fail(std::string_view expected) const {
  std::string found = "an object";
  if (is_array()) {
    found = "a list";
  } else if (!is_object()) {
    found = is_string() ? quote(std::get<std::string>(value_)) : dump();
  }
  throw Error(fmt::format("expected {}, found {}", expected, found));
}

template <>
bool Json::as<bool>() const {
  if (const auto* value = std::get_if<bool>(&value_)) return *value;
  fail("true or false");
}

template <>
double Json::as<double>() const {
  if (const auto* value = std::get_if<double>(&value_)) return *value;
  if (const auto* value = std::get_if<std::int64_t>(&value_)) return static_cast<double>(*value);
  fail("a number");
}

template <>
float Json::as<float>() const {
  const auto value = static_cast<float>(as<double>());
  if (!std::isfinite(value)) fail("a number that fits 32 bits");
  return value;
}

template <>
std::int64_t Json::as<std::int64_t>() const {
  if (const auto* value = std::get_if<std::int64_t>(&value_)) return *value;
  const auto* value = std::get_if<double>(&value_);
  if (value == nullptr || *value != std::floor(*value) || std::abs(*value) > 0x1p53) {
    fail("a whole number");
  }
  return static_cast<std::int64_t>(*value);
}

template <>
int Json::as<int>() const {
  const auto value = as<std::int64_t>();
  if (!std::in_range<int>(value)) fail("a whole number of at most 9 digits");
  return static_cast<int>(value);
}

template <>
std::size_t Json::as<std::size_t>() const {
  const auto value = as<std::int64_t>();
  if (value < 0) fail("a count");
  return static_cast<std::size_t>(value);
}

template <>
std::string Json::as<std::string>() const {
  if (const auto* value = std::get_if<std::string>(&value_)) return *value;
  fail("text in quotes");
}

const Json::Array& Json::items() const {
  if (!is_array()) fail("a list in [ ]");
  return std::get<Array>(value_);
}

Json::Array& Json::items() { return const_cast<Array&>(std::as_const(*this).items()); }

const Json::Object& Json::members() const {
  if (!is_object()) fail("an object in { }");
  return std::get<Object>(value_);
}

const Json* Json::find(std::string_view key) const {
  if (!is_object()) return nullptr;
  for (const auto& [name, value] : members()) {
    if (name == key) return &value;
  }
  return nullptr;
}

const Json& Json::at(std::string_view key) const {
  if (const Json* member = find(key)) return *member;
  if (!is_object()) fail("an object in { }");
  throw Error(fmt::format("the key {} is missing", quote(key)));
}

Json& Json::operator[](std::string_view key) {
  if (is_null()) value_ = Object();
  if (const Json* member = find(key)) return const_cast<Json&>(*member);
  return const_cast<Object&>(members()).emplace_back(key, Json()).second;
}

void Json::erase(std::string_view key) {
  if (auto* members = std::get_if<Object>(&value_)) {
    std::erase_if(*members, [&](const Member& member) { return member.first == key; });
  }
}

bool Json::operator==(const Json& other) const {
  if (is_object() && other.is_object()) {
    return members().size() == other.members().size() &&
           std::all_of(members().begin(), members().end(), [&](const Member& member) {
             const Json* twin = other.find(member.first);
             return twin != nullptr && *twin == member.second;
           });
  }
  if (value_.index() == other.value_.index()) return value_ == other.value_;
  return is_number() && other.is_number() && as<double>() == other.as<double>();
}

}  // namespace prodrome

#pragma once

#include <concepts>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "prodrome/core/error.hpp"

namespace prodrome {

/// A JSON value whose objects keep their order. It exists so that nlohmann/json, which does the
/// parsing, is compiled once and stays out of the public headers. Asking for the wrong kind of
/// value throws an Error that says what was found.
class Json {
 public:
  using Array = std::vector<Json>;
  using Member = std::pair<std::string, Json>;
  using Object = std::vector<Member>;

  Json();
  Json(bool value);
  /// A value that is not finite becomes null.
  Json(double value);
  /// Written with a float's digits; `as<float>` gives the same float back.
  Json(float value);
  Json(std::int64_t value);
  template <std::integral T>
  Json(T value) : Json(static_cast<std::int64_t>(value)) {}
  Json(std::string value);
  Json(std::string_view value);
  Json(const char* value);
  Json(Array items);
  Json(Object members);
  template <class T>
  Json(const std::optional<T>& value) : Json(value ? Json(*value) : Json()) {}
  template <class T>
  Json(const std::vector<T>& items) : Json(Array(items.begin(), items.end())) {}

  Json(const Json& other);
  Json(Json&& other) noexcept;
  Json& operator=(const Json& other);
  Json& operator=(Json&& other) noexcept;
  ~Json();

  static Json object(std::initializer_list<Member> members = {});
  /// An array of `convert(item)` for each item.
  template <class Range, class Convert>
  static Json array_of(const Range& items, Convert convert) {
    Array array;
    for (const auto& item : items) array.emplace_back(convert(item));
    return array;
  }

  /// Comments and trailing commas are allowed; a repeated key or nesting past 64 levels is not.
  static Json parse(std::string_view text);
  /// One line.
  [[nodiscard]] std::string dump() const;
  /// Indented, with arrays of plain values on one line, and a final newline.
  [[nodiscard]] std::string pretty() const;

  [[nodiscard]] bool is_null() const;
  [[nodiscard]] bool is_number() const;
  [[nodiscard]] bool is_string() const;
  [[nodiscard]] bool is_array() const;
  [[nodiscard]] bool is_object() const;

  /// T is bool, int, std::int64_t, std::size_t, float, double or std::string.
  template <class T>
  [[nodiscard]] T as() const;
  template <class T>
  [[nodiscard]] std::vector<T> as_vector() const {
    std::vector<T> values;
    values.reserve(items().size());
    for (const Json& item : items()) values.push_back(item.as<T>());
    return values;
  }
  [[nodiscard]] const Array& items() const;
  [[nodiscard]] Array& items();
  [[nodiscard]] const Object& members() const;

  /// The member, or nullptr if there is none or this is no object.
  [[nodiscard]] const Json* find(std::string_view key) const;
  [[nodiscard]] const Json& at(std::string_view key) const;
  template <class T>
  [[nodiscard]] T get(std::string_view key) const {
    const Json& member = at(key);
    return at_key(key, [&] { return member.as<T>(); });
  }
  template <class T>
  [[nodiscard]] std::vector<T> get_vector(std::string_view key) const {
    const Json& member = at(key);
    return at_key(key, [&] { return member.as_vector<T>(); });
  }
  /// Empty if the member is absent or null.
  template <class T>
  [[nodiscard]] std::optional<T> get_optional(std::string_view key) const {
    const Json* member = find(key);
    if (member == nullptr || member->is_null()) return std::nullopt;
    return get<T>(key);
  }

  /// The member, added as null if it is absent. Null turns into an object first.
  Json& operator[](std::string_view key);
  void erase(std::string_view key);

  /// Numbers compare by value, and objects whatever their order.
  bool operator==(const Json& other) const;

 private:
  void write(std::string& out, int depth) const;
  [[noreturn]] void fail(std::string_view expected) const;

  std::variant<std::monostate, bool, std::int64_t, double, std::string, Array, Object> value_;
};

template <>
bool Json::as<bool>() const;
template <>
int Json::as<int>() const;
template <>
std::int64_t Json::as<std::int64_t>() const;
template <>
std::size_t Json::as<std::size_t>() const;
template <>
float Json::as<float>() const;
template <>
double Json::as<double>() const;
template <>
std::string Json::as<std::string>() const;

}  // namespace prodrome

// A struct of results lists its members once, in `fields_of(Of<Struct>)`. That table gives its JSON
// both ways, its mean over runs, and its columns in every table that shows it.
#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <string_view>
#include <type_traits>
#include <vector>

#include "prodrome/core/json.hpp"

namespace prodrome {

template <class Struct>
using Of = std::type_identity<Struct>;

/// The objects of results.json that hold a field, and whether sweep.csv and a report's comparison
/// of runs do.
using Places = unsigned;
inline constexpr Places kInSubject = 1U << 0U;
inline constexpr Places kInRun = 1U << 1U;
inline constexpr Places kInLevel2 = 1U << 2U;
inline constexpr Places kInPooled = 1U << 3U;
inline constexpr Places kInMean = 1U << 4U;
inline constexpr Places kInSweep = 1U << 5U;
inline constexpr Places kInComparison = 1U << 6U;
inline constexpr Places kAnywhere = ~0U;

/// What stands for the values of several runs or subjects. Undefined ones take no part.
enum class Combine : std::uint8_t { mean, least, most };

/// In place of a number of decimals: a count, which has one only as a mean; and a probability.
inline constexpr int kCount = -1;
inline constexpr int kProbability = -2;

/// A field's column in one table. Without a title it has none.
struct Heading {
  std::string_view title;
  int decimals = 3;
  /// The title in print, where there is little room.
  std::string_view brief;
};

/// All of a field that does not depend on its type.
struct FieldInfo {
  std::string_view key;
  Places places = kInSubject | kInRun;
  Heading terminal;
  Heading page;
  Combine combine = Combine::mean;
  /// Which fields of a nested struct are written.
  Places inner = kAnywhere;
  /// Whether its key is left out where it is undefined, and its column where it is so throughout.
  bool omit_if_null = false;
  bool hide_if_undefined = false;
};

template <class T>
Json to_json(const T& value, Places places);
template <class T>
void read_json(const Json& json, T& value, Places places = kAnywhere);
template <class T>
T combined(const std::vector<const T*>& values, Combine how = Combine::mean);
template <class T>
Json specimen_of(Places places);

template <class T>
inline constexpr bool kIsOptional = false;
template <class T>
inline constexpr bool kIsOptional<std::optional<T>> = true;
template <class T>
inline constexpr bool kIsList = false;
template <class T>
inline constexpr bool kIsList<std::vector<T>> = true;
template <class T>
concept HasFields = requires {
  fields_of(Of<T>());
};
/// A list whose items can be told apart, and so be combined with those of another list.
template <class T>
concept HasIdentities = requires(T list) {
  list.front().identity();
};
/// A value whose JSON has more than one shape.
template <class T>
concept HasOwnJson = requires(T value) {
  value.read(value.json());
};

template <class Struct>
struct Field : FieldInfo {
  template <class T, class Owner>
  Field(T Owner::*member, const FieldInfo& info)
      : FieldInfo(info),
        may_be_absent(kIsOptional<T> || std::is_same_v<T, Json>),
        write([member, nested = inner](const Struct& s) { return to_json(s.*member, nested); }),
        read([member, nested = inner](const Json& json, Struct& s) {
          read_json(json, s.*member, nested);
        }),
        merge([member, how = combine](const std::vector<const Struct*>& all, Struct& s) {
          std::vector<const T*> values(all.size());
          for (std::size_t i = 0; i < all.size(); ++i) values[i] = &(all[i]->*member);
          s.*member = combined(values, how);
        }),
        specimen(specimen_of<T>) {}

  /// A field of the struct's base.
  template <class Base>
  explicit Field(const Field<Base>& base)
      : FieldInfo(static_cast<const FieldInfo&>(base)),
        may_be_absent(base.may_be_absent),
        write(base.write),
        read(base.read),
        merge([&base](const std::vector<const Struct*>& all, Struct& s) {
          base.merge({all.begin(), all.end()}, s);
        }),
        specimen(base.specimen) {}

  /// So that files from before a field was added still open.
  bool may_be_absent;
  std::function<Json(const Struct&)> write;
  std::function<void(const Json&, Struct&)> read;
  std::function<void(const std::vector<const Struct*>&, Struct&)> merge;
  Json (*specimen)(Places);
};

template <class Struct>
using Fields = std::vector<Field<Struct>>;

/// The table of a struct that adds to `Base`: `before`, the base's fields, and `after`.
template <class Base, class Struct>
Fields<Struct> around(Fields<Struct> before, const Fields<Struct>& after) {
  for (const Field<Base>& field : fields_of(Of<Base>())) before.emplace_back(field);
  before.insert(before.end(), after.begin(), after.end());
  return before;
}

/// Of a struct, only the fields that belong in one of `places`.
template <class T>
Json to_json(const T& value, Places places) {
  if constexpr (HasFields<T>) {
    Json::Object members;
    for (const Field<T>& field : fields_of(Of<T>())) {
      if ((field.places & places) == 0) continue;
      Json member = field.write(value);
      if (!member.is_null() || !field.omit_if_null)
        members.emplace_back(field.key, std::move(member));
    }
    return members;
  } else if constexpr (kIsOptional<T>) {
    return value ? to_json(*value, places) : Json();
  } else if constexpr (kIsList<T>) {
    return Json::array_of(value, [places](const auto& item) { return to_json(item, places); });
  } else if constexpr (HasOwnJson<T>) {
    return value.json();
  } else {
    return value;
  }
}

template <class T>
void read_json(const Json& json, T& value, Places places) {
  if constexpr (HasFields<T>) {
    for (const Field<T>& field : fields_of(Of<T>())) {
      if ((field.places & places) == 0) continue;
      const Json* member = field.may_be_absent ? json.find(field.key) : &json.at(field.key);
      if (member != nullptr) at_key(field.key, [&] { field.read(*member, value); });
    }
  } else if constexpr (kIsOptional<T>) {
    if (!json.is_null()) read_json(json, value.emplace(), places);
  } else if constexpr (kIsList<T>) {
    for (const Json& item : json.items()) read_json(item, value.emplace_back(), places);
  } else if constexpr (HasOwnJson<T>) {
    value.read(json);
  } else if constexpr (std::is_same_v<T, Json>) {
    value = json;
  } else {
    value = json.as<T>();
  }
}

template <class T>
T from_json(const Json& json, Places places = kAnywhere) {
  T value{};
  read_json(json, value, places);
  return value;
}

/// The items of some lists, grouped by their identity, in the order in which they first occur.
template <class Item>
std::vector<std::vector<const Item*>> grouped(const std::vector<const std::vector<Item>*>& lists) {
  std::vector<std::vector<const Item*>> groups;
  for (const std::vector<Item>* list : lists) {
    for (const Item& item : *list) {
      const auto group = std::ranges::find_if(
          groups, [&](const auto& known) { return known.front()->identity() == item.identity(); });
      (group == groups.end() ? groups.emplace_back() : *group).push_back(&item);
    }
  }
  return groups;
}

/// Numbers as `how` says, lists of numbers by their union, lists with identities item by item, and
/// anything else by its first value. There is at least one.
template <class T>
T combined(const std::vector<const T*>& values, Combine how) {
  T result = *values.front();
  if (values.size() == 1) return result;
  if constexpr (HasFields<T>) {
    for (const Field<T>& field : fields_of(Of<T>())) field.merge(values, result);
  } else if constexpr (kIsOptional<T>) {
    std::vector<const typename T::value_type*> defined;
    for (const T* value : values) {
      if (*value) defined.push_back(&**value);
    }
    if (!defined.empty()) result = combined(defined, how);
  } else if constexpr (HasIdentities<T>) {
    result.clear();
    for (const auto& group : grouped(values)) result.push_back(combined(group, how));
  } else if constexpr (std::is_same_v<T, std::vector<double>>) {
    for (const T* value : values) result.insert(result.end(), value->begin(), value->end());
    std::sort(result.begin(), result.end());
    result.erase(std::unique(result.begin(), result.end()), result.end());
  } else if constexpr (std::is_same_v<T, double>) {
    // A running mean, so that equal values give exactly that value.
    double count = 0;
    for (const double* value : values) {
      result = how == Combine::least  ? std::min(result, *value)
               : how == Combine::most ? std::max(result, *value)
                                      : result + (*value - result) / ++count;
    }
  }
  return result;
}

/// `combined`, of the `Struct` in each item. Without items, nothing is defined.
template <class Struct, class Range>
Struct mean_of(const Range& items) {
  std::vector<const Struct*> values;
  values.reserve(items.size());
  for (const Struct& item : items) values.push_back(&item);
  return values.empty() ? Struct() : combined(values);
}

/// JSON with every key that a T can have, and one item in each list.
template <class T>
Json specimen_of(Places places) {
  if constexpr (HasFields<T>) {
    Json::Object members;
    for (const Field<T>& field : fields_of(Of<T>())) {
      if ((field.places & places) != 0)
        members.emplace_back(field.key, field.specimen(field.inner));
    }
    return members;
  } else if constexpr (kIsOptional<T>) {
    return specimen_of<typename T::value_type>(places);
  } else if constexpr (kIsList<T>) {
    return Json::Array(1, specimen_of<typename T::value_type>(places));
  } else {
    return {};
  }
}

}  // namespace prodrome

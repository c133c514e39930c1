#pragma once

#include <exception>
#include <string>
#include <string_view>
#include <utility>

namespace prodrome {

/// A failure that the user can act on. It is thrown with a cause and a remedy, and gathers its
/// place on the way up: "a.csv: line 3: "x" is not a time. Give seconds or h:mm:ss."
class Error : public std::exception {
 public:
  /// `cause` is a clause without a full stop; `remedy` is one or more whole sentences.
  explicit Error(std::string cause, std::string remedy = {});
  Error(std::string_view place, std::string cause, std::string remedy);

  /// Adds a wider place, such as the file around a line.
  void add_place(std::string_view place);
  /// Adds an enclosing JSON key or "[index]", which joins the others as in "features[2].k_max".
  void add_key(std::string_view key);

  [[nodiscard]] const char* what() const noexcept override { return message_.c_str(); }

 private:
  void compose();

  std::string places_;
  std::string keys_;
  std::string cause_;
  std::string remedy_;
  std::string message_;
};

/// A wrong command line or config. Commands exit with status 2 for it, and 1 for other errors.
class UsageError : public Error {
 public:
  using Error::Error;
  explicit UsageError(const Error& error) : Error(error) {}
};

/// Runs `work`, whose input is a command line or config, so that any Error is a UsageError.
template <class Work>
decltype(auto) as_usage_error(Work&& work) {
  try {
    return std::forward<Work>(work)();
  } catch (const Error& error) {
    throw UsageError(error);
  }
}

/// Runs `work` and names `place` in any Error that it throws.
template <class Work>
decltype(auto) at_place(std::string_view place, Work&& work) {
  try {
    return std::forward<Work>(work)();
  } catch (Error& error) {
    error.add_place(place);
    throw;
  }
}

/// Runs `work` and names the JSON `key` in any Error that it throws.
template <class Work>
decltype(auto) at_key(std::string_view key, Work&& work) {
  try {
    return std::forward<Work>(work)();
  } catch (Error& error) {
    error.add_key(key);
    throw;
  }
}

}  // namespace prodrome

#include "prodrome/core/error.hpp"

namespace prodrome {

Error::Error(std::string cause, std::string remedy)
    : cause_(std::move(cause)), remedy_(std::move(remedy)) {
  compose();
}

Error::Error(std::string_view place, std::string cause, std::string remedy)
    : Error(std::move(cause), std::move(remedy)) {
  add_place(place);
}

void Error::add_place(std::string_view place) {
  if (!keys_.empty()) places_.insert(0, std::exchange(keys_, {}) + ": ");
  // Nested readers of one file each name it; once is enough.
  const std::string prefix = std::string(place) + ": ";
  if (!place.empty() && !places_.starts_with(prefix)) places_.insert(0, prefix);
  compose();
}

void Error::add_key(std::string_view key) {
  const bool needs_dot = !keys_.empty() && keys_.front() != '[';
  keys_.insert(0, std::string(key) + (needs_dot ? "." : ""));
  compose();
}

void Error::compose() {
  message_ = (keys_.empty() ? "" : keys_ + ": ") + places_ + cause_ + ".";
  if (!remedy_.empty()) message_ += " " + remedy_;
}

}  // namespace prodrome

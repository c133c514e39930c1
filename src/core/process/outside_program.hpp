#pragma once

#include "core/process/pool.hpp"

namespace prodrome {

/// Someone's program, as a config names it. Nothing but `call` starts it.
class OutsideProgram {
 public:
  explicit OutsideProgram(std::string role) : launch{std::move(role)} {}

  Launch launch;
  /// Whether the program's results may be reused while its files are the same.
  bool may_be_cached = true;

  void call(const Pool::Prepare& prepare, const Pool::Collect& collect) const {
    pool_->call(launch, prepare, collect);
  }
  /// What decides which code the program runs, besides the contents of files.
  [[nodiscard]] Json identity() const { return Pool::identity(launch); }
  /// The hash of each file that the program's results so far depend on, or nothing if those results
  /// must not be cached.
  [[nodiscard]] std::optional<Json> files_used() const {
    return may_be_cached ? pool_->files_used(launch) : std::nullopt;
  }

 private:
  std::shared_ptr<Pool> pool_ = Pool::shared();
};

}  // namespace prodrome

#pragma once

#include <filesystem>
#include <memory>

namespace prodrome {

inline constexpr const char* kLockFile = ".prodrome-lock";

/// Holds an output folder against other jobs for as long as it lives. A command may take it again
/// in the stages that it calls. The system releases it however the process ends.
class FolderLock {
 public:
  /// Makes the folder, and removes it in the end if nothing was written there. Throws if another
  /// job holds it.
  explicit FolderLock(const std::filesystem::path& folder);

 private:
  class Held;
  std::shared_ptr<Held> held_;
};

}  // namespace prodrome

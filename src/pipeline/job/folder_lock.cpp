#include "pipeline/job/folder_lock.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <map>
#include <vector>

#include "prodrome/core/error.hpp"
#include "prodrome/core/files.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

/// Locks a file in the folder, because NFS shows other nodes only the lock of a file that is open
/// for writing. Returns null if the file cannot be opened.
std::unique_ptr<FileHandle> lock(const fs::path& folder) {
  const fs::path path = folder / kLockFile;
  int descriptor = ::open(path.c_str(), O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
  // In a shared folder the file may be another user's. Reading is enough to lock it on this node.
  if (descriptor < 0) descriptor = ::open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC);
  if (descriptor < 0) return nullptr;
  auto handle = std::make_unique<FileHandle>(descriptor, path);
  // A network file system may have no locks, which is no reason to refuse the work.
  if (::flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    throw Error(folder.string(), "another job is writing there",
                "Give each job its own --out. They may share a --cache.");
  }
  return handle;
}

}  // namespace

class FolderLock::Held {
 public:
  explicit Held(const fs::path& folder) {
    std::error_code ignored;
    for (fs::path path = fs::weakly_canonical(fs::current_path() / folder);
         !fs::exists(path, ignored); path = path.parent_path()) {
      if (path.has_filename()) made_.push_back(path);
    }
    fs::create_directories(folder, ignored);
    if (::access((folder / ".").c_str(), R_OK) != 0) {
      throw Error(folder.string(), "cannot make or open the folder",
                  "Check --out and its permissions.");
    }
    file_ = lock(folder);
  }
  Held(const Held&) = delete;
  Held& operator=(const Held&) = delete;

  ~Held() {
    if (made_.empty()) return;
    std::error_code code;
    for (fs::directory_iterator entry(made_.front(), code), end; entry != end;
         entry.increment(code)) {
      if (entry->path().filename() != kLockFile) return;
    }
    fs::remove(made_.front() / kLockFile, code);
    file_.reset();
    for (const fs::path& path : made_) fs::remove(path, code);
  }

 private:
  /// The folders that were not there before, the innermost first.
  std::vector<fs::path> made_;
  std::unique_ptr<FileHandle> file_;
};

FolderLock::FolderLock(const fs::path& folder) {
  thread_local std::map<fs::path, std::weak_ptr<Held>> own;
  std::erase_if(own, [](const auto& entry) { return entry.second.expired(); });
  std::weak_ptr<Held>& entry = own[fs::weakly_canonical(fs::current_path() / folder) / ""];
  held_ = entry.lock();
  if (!held_) entry = held_ = std::make_shared<Held>(folder);
}

}  // namespace prodrome

#pragma once

#include <condition_variable>
#include <exception>
#include <functional>
#include <list>
#include <map>
#include <memory>
#include <mutex>

#include "core/process/child.hpp"
#include "prodrome/core/json.hpp"

namespace prodrome {

/// Names a call in an error.
std::string place_of(const Launch& launch, std::string_view call);

/// The processes of all outside programs. They keep nothing between calls, so any idle one of the
/// right command can take the next.
class Pool {
 public:
  /// One pool, which lasts as long as anyone holds it.
  static std::shared_ptr<Pool> shared();
  Pool() = default;
  Pool(const Pool&) = delete;
  Pool& operator=(const Pool&) = delete;
  ~Pool();

  /// Writes a call's files into the folder, and returns the request.
  using Prepare = std::function<Json(const std::filesystem::path& folder)>;
  /// Reads the files of the answer.
  using Collect = std::function<void(const std::filesystem::path& folder, const Json& answer)>;
  /// Waits for a process, and makes one call. If anything throws, that process is ended.
  void call(const Launch& launch, const Prepare& prepare, const Collect& collect);

  /// What decides which code the command runs, besides the contents of files.
  static Json identity(const Launch& launch);
  /// The hash of each file that the command's answers so far have depended on. Nothing if an answer
  /// did not say, or if a file has changed since a process that used it was started.
  [[nodiscard]] std::optional<Json> files_used(const Launch& launch);

 private:
  struct Worker {
    std::string identity;
    std::chrono::system_clock::time_point started;
    std::unique_ptr<Child> child;
  };
  struct UsedFile {
    /// The start of the first process that used the file.
    std::chrono::system_clock::time_point since;
    /// Empty until it is first needed.
    std::string hash;
  };
  struct Uses {
    bool are_known = true;
    std::map<std::string, UsedFile> files;
  };

  Worker acquire(const Launch& launch);
  void note_uses(const Worker& worker, const Launch& launch, const Json& answer);

  std::mutex mutex_;
  std::condition_variable changed_;
  std::list<Worker> idle_;
  int busy_ = 0;
  /// Calls that are waiting when another fails share its failure, and not its wait for a timeout.
  std::size_t failures_ = 0;
  std::string last_failure_;
  std::map<std::string, Uses> uses_;
};

}  // namespace prodrome

#include "core/process/pool.hpp"

#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>

#include "prodrome/core/hash.hpp"
#include "prodrome/core/log.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

constexpr int kProtocol = 1;

Json read_answer(const std::string& line, const Json& call) {
  Json answer;
  try {
    answer = Json::parse(line);
  } catch (const Error& error) {
    log_debug(error.what());
  }
  if (const Json* error = answer.find("error"); error != nullptr && error->is_string())
    throw Error("it failed", "It says:" + indented(error->as<std::string>()));
  if (const Json* done = answer.find("done"); done == nullptr || *done != call) {
    throw Error(
        fmt::format("it wrote {} to standard output, which is only for its answers", quote(line)),
        "Make it print to standard error.");
  }
  return answer;
}

bool is_unchanged_since(const std::string& path, std::chrono::system_clock::time_point time) {
  struct stat status {};
  // The time of the inode's last change, which no program can set back.
  return stat(path.c_str(), &status) == 0 && S_ISREG(status.st_mode) &&
         std::chrono::seconds(status.st_ctim.tv_sec) +
                 std::chrono::nanoseconds(status.st_ctim.tv_nsec) <=
             time.time_since_epoch();
}

}  // namespace

std::string place_of(const Launch& launch, std::string_view call) {
  return fmt::format("the {} `{}`, asked to {}", launch.role, join(launch.command, " "), call);
}

std::shared_ptr<Pool> Pool::shared() {
  static std::mutex mutex;
  static std::weak_ptr<Pool> current;
  const std::scoped_lock lock(mutex);
  std::shared_ptr<Pool> pool = current.lock();
  if (!pool) current = pool = std::make_shared<Pool>();
  return pool;
}

Pool::~Pool() {
  for (Worker& worker : idle_) worker.child->dismiss();
}

Json Pool::identity(const Launch& launch) {
  const char* modules = std::getenv("PYTHONPATH");
  return Json::Array{launch.command, launch.threads, find_program(launch).string(),
                     fs::current_path().string(), modules != nullptr ? modules : ""};
}

Pool::Worker Pool::acquire(const Launch& launch) {
  const std::string wanted = identity(launch).dump();
  std::unique_lock lock(mutex_);
  const std::size_t failures = failures_;
  changed_.wait(lock, [&] { return !launch.processes || busy_ < *launch.processes; });
  if (failures_ != failures) throw Error(last_failure_);

  Worker worker{wanted, std::chrono::system_clock::now()};
  if (const auto same = std::ranges::find(idle_, wanted, &Worker::identity); same != idle_.end()) {
    worker = std::move(*same);
    idle_.erase(same);
  }
  // An idle process keeps its memory, on a GPU too.
  while (!idle_.empty() &&
         (!worker.child || (launch.processes && busy_ + std::ssize(idle_) >= *launch.processes))) {
    idle_.back().child->dismiss();
    idle_.pop_back();
  }
  if (!worker.child) worker.child = std::make_unique<Child>(launch);
  ++busy_;
  return worker;
}

void Pool::call(const Launch& launch, const Prepare& prepare, const Collect& collect) {
  Worker worker = acquire(launch);
  const auto release = [&](const char* failure) {
    if (failure != nullptr) worker.child.reset();
    const std::scoped_lock lock(mutex_);
    if (failure != nullptr) {
      ++failures_;
      last_failure_ = failure;
    } else {
      idle_.push_back(std::move(worker));
    }
    --busy_;
    changed_.notify_all();
  };
  try {
    const fs::path& folder = worker.child->folder();
    // What the last call left could pass for an answer, and holds another fold's labels.
    for (const fs::directory_entry& entry : fs::directory_iterator(folder)) fs::remove_all(entry);
    Json request = prepare(folder);
    request["protocol"] = kProtocol;
    at_place(place_of(launch, request.get<std::string>("call")), [&] {
      const Json answer =
          read_answer(worker.child->ask(request.dump(), launch.timeout), request.at("call"));
      note_uses(worker, launch, answer);
      collect(folder, answer);
    });
  } catch (const std::exception& error) {
    release(error.what());
    throw;
  }
  release(nullptr);
}

void Pool::note_uses(const Worker& worker, const Launch& launch, const Json& answer) {
  const Json* listed = answer.find("files");
  const bool says = listed != nullptr && !listed->is_null();
  std::vector<std::string> files =
      says ? answer.get_vector<std::string>("files") : std::vector<std::string>();
  files.push_back(find_program(launch));
  const std::scoped_lock lock(mutex_);
  Uses& uses = uses_[worker.identity];
  uses.are_known = uses.are_known && says;
  for (const std::string& file : files) {
    auto& first = uses.files.try_emplace(file, UsedFile{worker.started}).first->second.since;
    first = std::min(first, worker.started);
  }
}

std::optional<Json> Pool::files_used(const Launch& launch) {
  const std::string wanted = identity(launch).dump();
  const std::scoped_lock lock(mutex_);
  Uses& uses = uses_[wanted];
  if (!uses.are_known) return std::nullopt;
  Json::Object hashes;
  for (auto& [path, file] : uses.files) {
    if (file.hash.empty() && is_unchanged_since(path, file.since)) file.hash = hash_file(path);
    // The file may have changed while it was read, or after that.
    if (file.hash.empty() || !is_unchanged_since(path, file.since)) {
      log_info(fmt::format("{} changed while the {} ran, so its results are not cached", path,
                           launch.role));
      return std::nullopt;
    }
    hashes.emplace_back(path, file.hash);
  }
  return Json(std::move(hashes));
}

}  // namespace prodrome

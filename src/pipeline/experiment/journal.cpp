// A record is kMark, a line with the hash and the size of its body, and the body: a line of JSON,
// the states' bytes, and the values' bytes.

#include "pipeline/experiment/journal.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/process/outside_program.hpp"
#include "pipeline/job/cache.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/core/hash.hpp"
#include "prodrome/core/log.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

constexpr std::string_view kMark = "\ncheckpoint ";

/// Of the record that starts after the mark, if it is whole.
std::optional<std::string_view> body_of(std::string_view rest) {
  const std::size_t line = rest.find('\n');
  if (line == std::string_view::npos) return std::nullopt;
  const auto words = split(rest.substr(0, line), ' ');
  const auto size = words.size() == 2 ? parse_integer(words[1]) : std::nullopt;
  if (!size) return std::nullopt;
  const std::string_view body = rest.substr(line + 1, *size);
  return hash_bytes(body) == words[0] ? std::optional(body) : std::nullopt;
}

}  // namespace

bool are_unchanged(const Json& hashes) {
  return std::ranges::all_of(hashes.members(), [](const Json::Member& file) {
    std::error_code ignored;
    if (fs::is_regular_file(file.first, ignored) && file.second == hash_file(file.first))
      return true;
    log_debug(file.first + " has changed since the cached training");
    return false;
  });
}

Journal::Journal(fs::path path, OutsidePrograms programs)
    : path_(std::move(path)), programs_(std::move(programs)) {
  try {
    if (fs::exists(path_)) read_records(read_file(path_));
  } catch (const Error& error) {
    log_debug(error.what());  // as when another job has just finished, and removed it
  }
}

void Journal::read_records(std::string_view bytes) {
  std::map<std::string, bool> is_current;
  for (std::size_t at = bytes.find(kMark); at != std::string_view::npos;
       at = bytes.find(kMark, at)) {
    at += kMark.size();
    const std::optional<std::string_view> body = body_of(bytes.substr(at));
    if (!body) continue;
    at += body->size();
    const std::size_t line = body->find('\n');
    const Json head = Json::parse(body->substr(0, line));
    const Json& files = head.at("files");
    const auto [known, is_new] = is_current.try_emplace(files.dump());
    if (is_new) known->second = are_unchanged(files);
    if (!known->second) continue;
    for (const auto& [file, hash] : files.members()) earlier_files_[file] = hash;
    Checkpoint& checkpoint = earlier_[head.get<std::string>("name")] = {head.at("details")};
    std::string_view rest = body->substr(line + 1);
    for (const std::size_t size : head.get_vector<std::size_t>("states")) {
      checkpoint.states.push_back(std::make_shared<const std::string>(rest.substr(0, size)));
      rest.remove_prefix(size);
    }
    checkpoint.values = values_of<float>(rest);
  }
}

std::optional<Checkpoint> Journal::fetch(const std::string& name) {
  const auto found = earlier_.find(name);
  return found == earlier_.end() ? std::nullopt : std::optional(found->second);
}

void Journal::store(const std::string& name, const Checkpoint& checkpoint) {
  const std::optional<Json> files = files_used();
  if (!files) return;
  const auto size_of = [](const FittedState& state) { return state->size(); };
  std::string record = Json::object({{"name", name},
                                     {"files", *files},
                                     {"states", Json::array_of(checkpoint.states, size_of)},
                                     {"details", checkpoint.details}})
                           .dump() +
                       "\n";
  for (const FittedState& state : checkpoint.states) record += *state;
  record += bytes_of(std::span(checkpoint.values));
  record.insert(0, fmt::format("{}{} {}\n", kMark, hash_bytes(record), record.size()));
  // A failure costs only a repeat of this piece. Storing the whole training reports it.
  const std::scoped_lock lock(mutex_);
  if (!file_.is_open()) {
    std::error_code ignored;
    fs::create_directories(path_.parent_path(), ignored);
    file_.open(path_, std::ios::binary | std::ios::app);
  }
  file_.write(record.data(), std::ssize(record)).flush();
}

std::optional<Json> Journal::files_used() const {
  std::map<std::string, Json> all = earlier_files_;
  for (const auto& program : programs_) {
    const std::optional<Json> files = program->files_used();
    if (!files) return std::nullopt;
    for (const auto& [file, hash] : files->members()) {
      if (all.try_emplace(file, hash).first->second != hash) return std::nullopt;
    }
  }
  return Json::Object(all.begin(), all.end());
}

void Journal::remove() {
  file_.close();
  std::error_code ignored;
  fs::remove(path_, ignored);
}

}  // namespace prodrome

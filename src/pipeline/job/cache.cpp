#include "pipeline/job/cache.hpp"

#include <dlfcn.h>
#include <fmt/core.h>

#include <algorithm>

#include "pipeline/job/libraries.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/core/hash.hpp"
#include "prodrome/core/log.hpp"
#include "prodrome/core/version.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

/// A hash of the library itself, so that no change to an algorithm can go unnoticed.
const std::string& build_hash() {
  static const std::string hash = [] {
    static const char anchor = 0;
    Dl_info library{};
    if (dladdr(&anchor, &library) == 0)
      throw Error("the library cannot find its own file", "Install it again.");
    return hash_file(library.dli_fname);
  }();
  return hash;
}

/// Makes `target` another name of `source`, or a copy, unless a `hash` is given that is not its.
bool link_file(const fs::path& source, const fs::path& target, const std::string& hash) {
  PendingPath pending(target);
  std::error_code code;
  fs::create_hard_link(source, pending.temporary(), code);
  if (code) fs::copy_file(source, pending.temporary(), code);
  if (code)
    throw Error(target.string(), "cannot write it: " + code.message(),
                "Check the folder and the free space.");
  if (!hash.empty() && hash_file(pending.temporary()) != hash) return false;
  // Renaming one name of a file to another does nothing, and would leave the temporary one.
  if (!fs::equivalent(pending.temporary(), target, code)) pending.commit();
  return true;
}

}  // namespace

fs::path cache_folder(const OutputOptions& output) {
  return output.cache.empty() ? output.folder / ".cache" : output.cache;
}

OutputOptions output_within(const OutputOptions& output, const std::string& name) {
  OutputOptions within = output;
  within.folder /= name;
  within.cache = cache_folder(output);
  return within;
}

CacheEntry::CacheEntry(const OutputOptions& output, const std::string& kind, const Json& inputs) {
  const std::string key = hash_bytes(
      Json(Json::Array{build_hash(), library_versions(), instruction_set(), kind, inputs}).dump());
  path_ = cache_folder(output) / kind / key.substr(0, 2) / key;
}

CacheEntry CacheEntry::of_contents(const Json& contents) const {
  CacheEntry entry = *this;
  entry.path_ /= hash_bytes(path_.filename().string() + contents.dump());
  return entry;
}

bool CacheEntry::exists() const { return fs::exists(path_); }

bool CacheEntry::has_any() const {
  return exists() && std::ranges::any_of(list_folder(path_), std::not_fn(&fs::path::has_extension));
}

fs::path CacheEntry::file_path(std::size_t number) const {
  return fmt::format("{}.{}", path_.string(), number);
}

void CacheEntry::warn_of_damage() const {
  log_warning(fmt::format("{}: the cache entry is damaged, and is computed again", path_.string()));
}

// The file holds each part followed by its size, and last the hash of the entry's name and of the
// parts. A part can be large, so none is ever copied.

std::string CacheEntry::hash_of(const std::vector<std::string>& parts) const {
  std::string hashes = path_.filename().string();
  for (const std::string& part : parts) hashes += hash_bytes(part);
  return hash_bytes(hashes);
}

std::optional<std::vector<std::string>> CacheEntry::fetch_parts() const {
  if (!exists()) return std::nullopt;
  const InputFile file(path_);
  // From the end, and only as far as the file reaches, so that a damaged size does no harm.
  std::uint64_t end = file.size();
  bool fits = true;
  const auto take = [&](std::uint64_t count) {
    fits = fits && count <= end;
    count = std::min(count, end);
    return file.read(end -= count, count);
  };
  const auto take_number = [&] {
    const auto number = values_of<std::uint64_t>(take(sizeof(std::uint64_t)));
    return number.empty() ? 0 : number.front();
  };
  const std::string hash = take(hash_bytes("").size());
  std::vector<std::string> parts;
  while (end > 0) parts.push_back(take(take_number()));
  std::ranges::reverse(parts);
  if (fits && hash == hash_of(parts)) return parts;
  warn_of_damage();
  return std::nullopt;
}

void CacheEntry::store_parts(const std::vector<std::string>& parts) const {
  OutputFile file(path_);
  for (const std::string& part : parts) {
    const std::uint64_t size = part.size();
    file.write(part);
    file.write(bytes_of(std::span(&size, 1)));
  }
  file.write(hash_of(parts));
  file.commit();
}

std::optional<Json> CacheEntry::fetch_files(const fs::path& folder,
                                            const std::vector<std::string>& names) const {
  const auto parts = fetch_parts();
  if (!parts) return std::nullopt;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (!fs::exists(file_path(i)) || !link_file(file_path(i), folder / names[i], parts->at(i))) {
      warn_of_damage();
      return std::nullopt;
    }
  }
  return Json::parse(parts->back());
}

void CacheEntry::store_files(const fs::path& folder, const std::vector<std::string>& names,
                             const Json& description) const {
  std::vector<std::string> parts;
  for (const std::string& name : names) {
    link_file(folder / name, file_path(parts.size()), {});
    parts.push_back(hash_file(folder / name));
  }
  parts.push_back(description.dump());
  store_parts(parts);
}

}  // namespace prodrome

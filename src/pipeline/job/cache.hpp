#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "prodrome/pipeline/stages.hpp"

namespace prodrome {

/// `output.cache`, or else the one in the output folder.
std::filesystem::path cache_folder(const OutputOptions& output);
/// `output` for a stage that writes into its subfolder `name`, with the same cache.
OutputOptions output_within(const OutputOptions& output, const std::string& name);

/// The array whose `bytes_of` these are.
template <class T>
std::vector<T> values_of(std::string_view bytes) {
  std::vector<T> values(bytes.size() / sizeof(T));
  bytes.copy(reinterpret_cast<char*>(values.data()), values.size() * sizeof(T));
  return values;
}

/// The place in a cache of what follows from some inputs. Any number of jobs may use it at once:
/// they would all write the same bytes, and each file appears whole. An entry that is damaged
/// counts as absent.
class CacheEntry {
 public:
  /// `inputs` holds all that the result depends on, besides the build, its libraries and the
  /// instruction set.
  CacheEntry(const OutputOptions& output, const std::string& kind, const Json& inputs);

  /// An entry below this one, which is then a folder. This one's inputs are quick to find, and
  /// `contents` holds those that take reading the data. If this one does not exist, none below
  /// does.
  [[nodiscard]] CacheEntry of_contents(const Json& contents) const;

  [[nodiscard]] bool exists() const;
  /// Whether an entry below this one is whole, for whatever contents.
  [[nodiscard]] bool has_any() const;
  /// For what is kept only until the entry is stored.
  [[nodiscard]] std::filesystem::path journal_path() const { return path_.string() + ".journal"; }

  [[nodiscard]] std::optional<std::vector<std::string>> fetch_parts() const;
  void store_parts(const std::vector<std::string>& parts) const;

  /// Puts the entry's files into `folder`, and returns the description that was stored with them.
  [[nodiscard]] std::optional<Json> fetch_files(const std::filesystem::path& folder,
                                                const std::vector<std::string>& names) const;
  /// They share their disk space with the cache where the file system allows it.
  void store_files(const std::filesystem::path& folder, const std::vector<std::string>& names,
                   const Json& description) const;

 private:
  [[nodiscard]] std::filesystem::path file_path(std::size_t number) const;
  [[nodiscard]] std::string hash_of(const std::vector<std::string>& parts) const;
  void warn_of_damage() const;

  std::filesystem::path path_;
};

}  // namespace prodrome

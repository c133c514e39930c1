#include "dataset/layouts/layout.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "dataset/found_recording.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

constexpr const char* kLinkCause = "it is a link to content that is not there";

bool is_dangling(const fs::path& file) {
  std::error_code ignored;
  return fs::is_symlink(file, ignored) &&
         fs::status(file, ignored).type() == fs::file_type::not_found;
}

}  // namespace

SubjectNames names_in(const std::string& subject, const std::vector<fs::path>& files) {
  SubjectNames names{settled_name(subject)};
  std::ranges::transform(files, std::back_inserter(names.recordings), recording_name);
  return names;
}

bool may_be_list(const fs::path& file) {
  const std::string extension = to_lower(file.extension().string());
  return (is_table_name(file) || extension == ".xls" || extension == ".ods" ||
          extension == ".xlsm") &&
         !file.filename().string().starts_with("~$");
}

bool is_aside(const fs::path& folder) {
  // BIDS keeps other versions of the same recordings in the first two, as `epoch --edf` does in its
  // output.
  const fs::path name = folder.filename();
  std::error_code ignored;
  return name == "derivatives" || name == "sourcedata" || name == "__MACOSX" ||
         name == "lost+found" ||
         (!folder.has_extension() && fs::exists(folder / "epochs.json", ignored));
}

std::vector<fs::path> folders_under(const fs::path& folder, int depth) {
  // A file that cannot be examined is for its subject to report, and no reason to stop the others.
  std::error_code ignored;
  if (!(folder.has_extension() ? fs::is_directory(folder, ignored) : fs::is_directory(folder)))
    return {};
  std::vector<fs::path> folders = {folder};
  if (depth == 0) return folders;
  for (const fs::path& entry : list_folder(folder)) {
    if (is_aside(entry)) continue;
    for (fs::path& below : folders_under(entry, depth - 1)) folders.push_back(std::move(below));
  }
  return folders;
}

std::vector<fs::path> files_under(const fs::path& path, int depth) {
  if (!fs::is_directory(path)) return {path};
  std::vector<fs::path> files;
  for (const fs::path& folder : folders_under(path, depth)) {
    for (fs::path& file : list_folder(folder)) files.push_back(std::move(file));
  }
  return files;
}

void require_fetched(const fs::path& file) {
  if (is_dangling(file)) {
    throw Error(file.string(), kLinkCause, "Fetch it, with `git annex get` or `datalad get`.");
  }
}

bool try_recording(const fs::path& file, const IngestOptions& options, Subject& subject,
                   const std::function<void()>& read) {
  const std::string name = recording_name(file);
  if (is_dangling(file)) {
    subject.excluded.push_back(
        {name, fmt::format("{}; `git annex get` or `datalad get` fetches it", kLinkCause)});
    return false;
  }
  try {
    read();
    return true;
  } catch (const Error&) {
    if (!options.dataset.excludes(name)) throw;
  }
  subject.excluded.push_back({name, "dataset.exclude lists it"});
  return false;
}

void warn_of_no_seizures(Subject& subject, const std::string& sought,
                         const std::vector<fs::path>& folders) {
  constexpr std::size_t kShown = 5;
  std::vector<std::string> misses;
  for (const fs::path& folder : folders) {
    for (const fs::path& file : list_folder(folder)) {
      const std::string name = quote((folder.filename() / file.filename()).string());
      if (may_be_list(file) && std::ranges::count(misses, name) == 0) misses.push_back(name);
    }
  }
  std::stable_partition(misses.begin(), misses.end(), [](const std::string& name) {
    return to_lower(name).find("seiz") != std::string::npos;
  });
  misses.resize(std::min(misses.size(), kShown));
  subject.warn(
      fmt::format("no source of seizures was found: there is {}; give a table with --seizures{}",
                  sought, misses.empty() ? "" : ", perhaps " + join(misses, " or ")));
}

}  // namespace prodrome

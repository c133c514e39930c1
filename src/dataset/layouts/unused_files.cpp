#include "dataset/layouts/unused_files.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <set>

#include "dataset/edf_recording.hpp"
#include "dataset/seizures/words.hpp"
#include "dataset/unread_formats.hpp"
#include "prodrome/core/encoding.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/formats/table.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

struct Verdict {
  std::string reason;
  bool may_matter = false;
};

class Auditor {
 public:
  Auditor(const fs::path& root, const Survey& survey, const IngestOptions& options)
      : root_(root), survey_(survey), has_given_table_(!options.seizures.empty()) {
    used_.insert(survey.sidecars.begin(), survey.sidecars.end());
    if (const fs::path table = survey.table_path.value_or(options.seizures); !table.empty())
      used_.insert(fs::absolute(table).lexically_normal());
    for (const FoundSubject& subject : survey.subjects) {
      used_.insert(subject.tables.begin(), subject.tables.end());
      for (const fs::path& file : subject.files) {
        used_.insert(file);
        recordings_.insert(fs::path(file).replace_extension());
      }
    }
  }

  void walk(const fs::path& folder, Dataset& dataset) {
    std::error_code code;
    if (!folders_.insert(fs::canonical(folder, code)).second) return;
    const fs::directory_iterator first(folder, code);
    if (code) return add(folder, {"the folder cannot be opened", true}, dataset);
    for (const fs::path& entry : list_folder(folder)) {
      if (used_.contains(entry)) continue;
      if (!fs::is_directory(entry, code)) {
        add(entry, judge(entry), dataset);
      } else if (is_aside(entry) || fs::exists(entry / ".prodrome-lock", code)) {
        add(entry, {"the folder holds outputs, or other versions of the recordings"}, dataset);
      } else {
        walk(entry, dataset);
      }
    }
  }

  void warn(Dataset& dataset) const {
    for (const auto& [reason, names] : doubts_) {
      dataset.notes.push_back(names.size() == 1
                                  ? fmt::format("{} is not read: {}", names.front(), reason)
                                  : fmt::format("{} and {} more files are not read: {}",
                                                names.front(), names.size() - 1, reason));
    }
  }

 private:
  [[nodiscard]] Verdict judge(const fs::path& file) const {
    if (const auto own = survey_.passed_over.find(file); own != survey_.passed_over.end())
      return {own->second, true};
    const std::string extension = to_lower(file.extension().string());
    const bool has_twin = recordings_.contains(fs::path(file).replace_extension());
    if (const auto format = unread_format_of(file)) {
      // An export often lies beside its original.
      return {format->cause +
                  (has_twin ? "" : ". " + format->remedy.substr(0, format->remedy.size() - 1)),
              !has_twin};
    }
    if (is_edf_name(file) || extension == ".head" || extension == ".asc")
      return {"it is a recording in a place where this layout has none", true};
    const std::string name = to_lower(file.filename().string());
    if (is_table_name(file) && file == find_table(root_, "context"))
      return {"it is a context table, which only scoring reads"};
    const bool says_events =
        std::ranges::any_of(std::array{"seiz", "event", "annot"},
                            [&](const char* word) { return name.find(word) != std::string::npos; });
    const bool is_label_file = is_in(extension.empty() ? "." : extension,
                                     " .tse .tse_bi .csv_bi .lbl .evt .ann .seizures ");
    // Beside its labels, TUSZ has the same seizures by type and by channel.
    const bool has_labels = used_.contains(fs::path(file).replace_extension(".csv_bi")) ||
                            used_.contains(fs::path(file).replace_extension(".tse_bi"));
    if (has_labels || !(is_label_file || (may_be_list(file) && (says_events || has_twin))))
      return {"it is neither a recording nor a table that this layout has"};
    if (has_given_table_) return {"--seizures gives the seizures"};
    return {"it may list seizures, and only --seizures can make it count", true};
  }

  void add(const fs::path& path, const Verdict& verdict, Dataset& dataset) {
    const std::string name = to_utf8(path.lexically_relative(root_).string());
    dataset.unused_files.push_back({name, verdict.reason});
    if (verdict.may_matter) doubts_[verdict.reason].push_back(name);
  }

  const fs::path& root_;
  const Survey& survey_;
  bool has_given_table_;
  std::set<fs::path> used_;
  /// The recordings' paths without their extensions.
  std::set<fs::path> recordings_;
  /// Those that were walked, so that a link cannot lead in a circle.
  std::set<fs::path> folders_;
  std::map<std::string, std::vector<std::string>> doubts_;
};

}  // namespace

void list_unused_files(const fs::path& root, const Survey& survey, const IngestOptions& options,
                       Dataset& dataset) {
  if (!fs::is_directory(root)) return;
  Auditor auditor(root, survey, options);
  auditor.walk(root, dataset);
  auditor.warn(dataset);
}

}  // namespace prodrome

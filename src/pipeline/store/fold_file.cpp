#include "pipeline/store/fold_file.hpp"

#include <algorithm>

#include "prodrome/formats/npy.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

void write_windows(const fs::path& path, std::span<const std::size_t> stored_rows,
                   std::span<const Label> labels) {
  std::vector<std::int64_t> table;
  for (std::size_t row = 0; row < labels.size(); ++row) {
    table.push_back(static_cast<std::int64_t>(stored_rows[row]));
    table.push_back(labels[row] == Label::neither ? -1 : static_cast<std::int64_t>(labels[row]));
  }
  NpyWriter file(path, 2, NpyType::int64);
  file.append(table);
  file.commit();
}

/// The subject's windows among `ranges`, counted from its first.
std::vector<RowRange> own_part(std::span<const RowRange> ranges, const TestedSubject& subject) {
  std::vector<RowRange> own;
  for (const RowRange& range : ranges) {
    const std::size_t first = std::max(range.first, subject.first_row);
    const std::size_t end = std::min(range.end, subject.first_row + subject.labels.size());
    if (first < end) own.push_back({first - subject.first_row, end - subject.first_row});
  }
  return own;
}

/// Consecutive folds that use the same windows share their rows. Otherwise each subject of a pool
/// would have a row for each of the others.
void write_roles(const fs::path& path, const TestedSubject& subject,
                 std::span<const FoldResult> folds) {
  NpyWriter file(path, 5, NpyType::int64);
  for (const auto& [member, role] :
       {std::pair{&FoldResult::training, 1U}, {&FoldResult::test, 2U}}) {
    std::vector<std::uint64_t> table;
    for (std::size_t first = 0, end = 0; first < folds.size(); first = end) {
      const std::vector<RowRange> ranges = own_part(folds[first].*member, subject);
      for (++end; end < folds.size() && own_part(folds[end].*member, subject) == ranges;) ++end;
      for (const RowRange& range : ranges)
        table.insert(table.end(), {first, end, range.first, range.end, role});
    }
    file.append(table);
  }
  file.commit();
}

}  // namespace

void write_folds(const fs::path& folder, const TestedSubject& subject,
                 std::span<const std::size_t> stored_rows, std::span<const FoldResult> folds) {
  write_windows(folder / (subject.name + ".windows.npy"), stored_rows, subject.labels);
  write_roles(folder / (subject.name + ".roles.npy"), subject, folds);
}

Json fold_json(const FoldResult& fold, std::span<const std::string> columns) {
  std::size_t test_windows = 0;
  for (const RowRange& range : fold.test) test_windows += range.end - range.first;
  Json json = Json::object({{"run", fold.run},
                            {"fold", fold.number},
                            {"test_start", fold.test_time.start_s},
                            {"test_end", fold.test_time.end_s},
                            {"test_windows", test_windows}});
  const Json outcome = fold.not_scored ? Json::object({{"not_scored", fold.not_scored}})
                                       : to_json(fold.fit, columns);
  for (const auto& [key, value] : outcome.members()) json[key] = value;
  return json;
}

}  // namespace prodrome

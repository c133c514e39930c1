#include "pipeline/store/imported/source.hpp"

#include "pipeline/job/imported_folder.hpp"

namespace prodrome::imported {
namespace fs = std::filesystem;

Source read_folder(const fs::path& folder, const std::string& subject) {
  const fs::path values_path = find_feature_file(folder);
  fs::path list_path = find_table(folder, "windows");
  if (list_path.empty() && is_table_name(values_path)) list_path = values_path;
  if (values_path.empty() || list_path.empty()) {
    throw Error(
        folder.string(),
        values_path.empty() ? "it has no features.npy or features.csv" : "it has no windows.csv",
        "Imported features need features.npy or .csv, windows.csv and seizures.csv.");
  }
  Source source{read_window_list(list_path, subject)};
  source.values = std::make_shared<const Values>(read_values(values_path, source.list));
  return source;
}

Json columns_left_out(const fs::path& folder) {
  const Source source = read_folder(folder, fs::canonical(folder).filename().string());
  const Values& values = *source.values;
  Json::Array columns;
  for (std::size_t c = 0; c < values.roles.size(); ++c) {
    if (values.roles[c] == ColumnRole::feature) continue;
    columns.push_back(Json::object(
        {{"column", values.columns[c]}, {"position", c}, {"holds", content_of(values.roles[c])}}));
  }
  return columns;
}

}  // namespace prodrome::imported

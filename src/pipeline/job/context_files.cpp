#include "pipeline/job/context_files.hpp"

#include "prodrome/formats/table.hpp"

namespace prodrome {
namespace fs = std::filesystem;

std::vector<fs::path> context_files(const DataOptions& data) {
  // A submission has no times that a table beside it could be about.
  if (!data.context.empty() || !data.key.empty() || !fs::exists(data.path)) return data.context;
  const fs::path found =
      find_table(fs::is_directory(data.path) ? data.path : data.path.parent_path(), "context");
  if (found.empty()) return {};
  return {found};
}

DataIdentity with_context(DataIdentity identity, const DataOptions& data) {
  if (const std::vector<fs::path> files = context_files(data); !files.empty())
    identity.shared["the context"] = hash_files(files);
  return identity;
}

}  // namespace prodrome

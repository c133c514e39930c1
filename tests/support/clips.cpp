#include "support/clips.hpp"

#include <string>

namespace prodrome::test {

void write_clip(const std::filesystem::path& path, const ClipFile& clip, const Matrix& samples) {
  Matrix stored = samples;
  if (!clip.melbourne) transpose(samples.view(), stored);
  std::vector<std::string> names(samples.rows(), "NV_c00");
  for (std::size_t c = 0; c < names.size(); ++c) names[c] += std::to_string(c + 1);
  std::vector<MatField> fields = {
      {"data", stored},
      {clip.melbourne ? "iEEGsamplingRate" : "sampling_frequency", clip.rate_hz},
      {"channels", names}};
  if (clip.sequence > 0) fields.emplace_back("sequence", static_cast<double>(clip.sequence));
  write_mat_struct(path, "segment_1", fields, clip.version);
}

}  // namespace prodrome::test

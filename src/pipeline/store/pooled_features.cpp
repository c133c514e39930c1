#include "pipeline/store/pooled_features.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace prodrome {

SubjectFeatures pooled_features(std::span<const SubjectFeatures> subjects) {
  std::vector<const SubjectFeatures*> members;
  for (const SubjectFeatures& features : subjects) {
    if (!features.windows.empty()) members.push_back(&features);
  }
  const SubjectFeatures none;
  const SubjectFeatures& first = members.empty() ? none : *members.front();
  SubjectFeatures pool{.subject = {std::string(kPooled)},
                       .columns = first.columns,
                       .timing = first.timing,
                       .raw = first.raw};
  std::size_t rows = 0;
  RawWindows raw = first.raw_windows ? first.raw_windows->subset({}) : RawWindows();
  for (const SubjectFeatures* member : members) {
    if (member->input_names() != first.input_names() ||
        !same_rate(member->raw.rate_hz, first.raw.rate_hz)) {
      throw UsageError(
          fmt::format(
              "{} and {} differ in their channels or sample rate, so one model cannot serve both",
              first.subject.name, member->subject.name),
          "Give dataset.channels and dataset.rate_hz.");
    }
    pool.subject.synthetic = pool.subject.synthetic || member->subject.synthetic;
    pool.hashes.insert(pool.hashes.end(), member->hashes.begin(), member->hashes.end());
    rows += member->windows.size();
    if (member->raw_windows) raw.append(*member->raw_windows);
  }
  if (first.raw_windows) pool.raw_windows = std::make_shared<const RawWindows>(std::move(raw));
  pool.read = [members, rows, columns = first.columns.size()] {
    Matrix all(rows, columns);
    float* next = all.values().data();
    for (const SubjectFeatures* member : members) {
      const Matrix own = member->read();
      next = std::ranges::copy(own.values(), next).out;
    }
    return all;
  };
  return pool;
}

}  // namespace prodrome

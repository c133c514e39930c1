#include "support/imported.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "prodrome/core/random.hpp"

namespace prodrome::test {

void ImportedCohort::write(const TempFolder& folder, const std::string& name) const {
  std::string features = "w,x,y,z\n";
  std::string windows = "subject,start,end\n";
  std::string seizures = "subject,onset,end\n";
  for (const std::string& subject : subjects) {
    Random random = Random(1).fork(subject);
    std::array<double, 4> levels{};
    for (int end_s = 30; end_s <= hours * 3600; end_s += 30) {
      const bool is_preictal = std::ranges::any_of(
          onsets_s, [&](double onset_s) { return end_s <= onset_s && end_s > onset_s - 1500; });
      std::array<double, 4> row{};
      for (std::size_t c = 0; c < row.size(); ++c)
        row[c] = (levels[c] += drift * random.normal()) + random.normal();
      features += fmt::format("{:.3f},{:.3f},{:.3f},{:.3f}\n", row[0] + (is_preictal ? effect : 0),
                              row[1], row[2], row[3]);
      windows += fmt::format("{},{},{}\n", subject, end_s - 30, end_s);
    }
    for (const double onset_s : onsets_s)
      seizures += fmt::format("{},{},{}\n", subject, onset_s, onset_s + 60);
  }
  folder.write(name + "/features.csv", features);
  folder.write(name + "/windows.csv", windows);
  folder.write(name + "/seizures.csv", seizures);
}

}  // namespace prodrome::test

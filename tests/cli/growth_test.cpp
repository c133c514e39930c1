// The memory and the disk space of a training follow its windows, and not windows times folds.

#include <fmt/core.h>

#include "support/imported.hpp"
#include "support/program.hpp"

namespace prodrome::test {
namespace {

namespace fs = std::filesystem;

class Growth : public Program {
 protected:
  struct Use {
    double memory_bytes = 0;
    double disk_bytes = 0;
  };

  Use train(const ImportedCohort& cohort, const std::string& name,
            const std::string& protocol) const {
    cohort.write(folder, name);
    const Outcome outcome =
        run({"train", "baseline", "--data", name, "--out", name + "-out", "--threads", "1", "--set",
             "model=naive_bayes", "--set", "validation=" + protocol});
    EXPECT_TRUE(exits(outcome, 0, {}));
    Use use{outcome.peak_bytes};
    for (const auto& entry : fs::recursive_directory_iterator(folder / (name + "-out")))
      use.disk_bytes += entry.is_regular_file() ? static_cast<double>(entry.file_size()) : 0;
    return use;
  }

  static void expect_growth(const Use& small, const Use& large, double most) {
    EXPECT_LT(large.disk_bytes, most * small.disk_bytes);
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)  // which keep freed memory
    EXPECT_LT(large.memory_bytes, most * small.memory_bytes);
#endif
  }
};

TEST_F(Growth, TenTimesTheFoldsOfOneRecordCostLittleMore) {
  const auto with_seizures = [&](int count) {
    ImportedCohort cohort{.hours = 800, .onsets_s = {}};
    for (int i = 0; i < count; ++i)
      cohort.onsets_s.push_back((i + 0.5) * cohort.hours * 3600 / count);
    return train(cohort, fmt::format("seizures-{}", count), "prospective");
  };
  expect_growth(with_seizures(15), with_seizures(150), 1.5);
}

TEST_F(Growth, APoolGrowsNoFasterThanItsSubjects) {
  const auto with_subjects = [&](int count) {
    ImportedCohort cohort{.subjects = {}, .hours = 3, .onsets_s = {9000}};
    for (int i = 0; i < count; ++i) cohort.subjects.push_back(fmt::format("p{}", i));
    return train(cohort, fmt::format("subjects-{}", count), "leave_one_subject_out");
  };
  expect_growth(with_subjects(30), with_subjects(150), 5.5);
}

}  // namespace
}  // namespace prodrome::test

#include "validation/protocols/protocols.hpp"

namespace prodrome {
namespace {

class LeaveOneSubjectOut final : public Protocol {
 public:
  LeaveOneSubjectOut() { min_seizures = 1; }

  [[nodiscard]] Split split(const LabelledWindows& windows, Random /*random*/) const override {
    std::vector<int> blocks = windows.person_of;
    blocks.resize(windows.windows.size());
    return {std::move(blocks)};
  }

  [[nodiscard]] bool pools_subjects() const override { return true; }

  /// Other people's time is neither before nor after this one's.
  [[nodiscard]] Flags flags(const LabelledWindows& /*windows*/) const override { return {}; }
};

}  // namespace

std::unique_ptr<Protocol> make_leave_one_subject_out() {
  return std::make_unique<LeaveOneSubjectOut>();
}

}  // namespace prodrome

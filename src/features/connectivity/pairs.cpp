#include "features/connectivity/pairs.hpp"

namespace prodrome::dsp {
namespace {

class CopiedColumns : public Columns {
 public:
  CopiedColumns(const Windows& windows, const std::string& label, const std::vector<Lanes>& source)
      : Columns(windows, Scope::pair, {label}), source_(source) {}

  [[nodiscard]] bool visits_channels() const override { return false; }
  void on_batch(std::size_t /*windows*/) override { values = source_; }

 private:
  const std::vector<Lanes>& source_;
};

}  // namespace

std::unique_ptr<Columns> pair_columns(const Windows& windows, const std::string& label,
                                      const std::vector<Lanes>& values) {
  return std::make_unique<CopiedColumns>(windows, label, values);
}

}  // namespace prodrome::dsp

#include "simd/fftw.hpp"

#include <fftw3.h>

#include <map>
#include <memory>
#include <mutex>

#include "simd/lanes.hpp"

namespace prodrome::dsp {
namespace {

fftwf_complex* as_complex(float* values) { return reinterpret_cast<fftwf_complex*>(values); }

}  // namespace

// The planner is not thread-safe, and FFTW_ESTIMATE is the one mode whose results repeat.
FftwTransform::FftwTransform(std::size_t size, Direction direction) {
  using Plan = std::unique_ptr<fftwf_plan_s, void (*)(fftwf_plan)>;
  static std::mutex mutex;
  static std::map<std::pair<std::size_t, Direction>, Plan> plans;

  const std::lock_guard lock(mutex);
  Plan& plan = plans.try_emplace({size, direction}, nullptr, fftwf_destroy_plan).first->second;
  if (!plan) {
    FloatBuffer in(2 * size);
    FloatBuffer out(2 * size);
    plan.reset(fftwf_plan_dft_1d(
        static_cast<int>(size), as_complex(in.data()), as_complex(out.data()),
        direction == Direction::forward ? FFTW_FORWARD : FFTW_BACKWARD, FFTW_ESTIMATE));
  }
  plan_ = plan.get();
}

void FftwTransform::operator()(float* in, float* out) const {
  fftwf_execute_dft(plan_, as_complex(in), as_complex(out));
}

}  // namespace prodrome::dsp

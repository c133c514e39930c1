#include "formats/edf_samples.hpp"

#include <cstdint>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "formats/edf_samples.cpp"
#include <hwy/foreach_target.h>
// This must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace prodrome::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

template <class Tag>
HWY_INLINE void decode_vector(Tag d, const char* bytes, double gain, double offset,
                              float* samples) {
  std::int16_t stored[hn::MaxLanes(Tag())];
  std::memcpy(stored, bytes, sizeof stored);
  const auto digital =
      PromoteTo(hn::Rebind<std::int32_t, Tag>(), LoadU(hn::Rebind<std::int16_t, Tag>(), stored));
  const hn::Rebind<float, Tag> floats;
  StoreU(DemoteTo(floats, PromoteTo(d, digital) * Set(d, gain) + Set(d, offset)), floats, samples);
}

void decode_shorts(const char* bytes, std::size_t count, double gain, double offset,
                   float* samples) {
  const hn::CappedTag<double, 8> d;
  std::size_t i = 0;
  for (; i + Lanes(d) <= count; i += Lanes(d))
    decode_vector(d, bytes + 2 * i, gain, offset, samples + i);
  for (; i < count; ++i)
    decode_vector(hn::CappedTag<double, 1>(), bytes + 2 * i, gain, offset, samples + i);
}

}  // namespace
}  // namespace prodrome::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace prodrome {

HWY_EXPORT(decode_shorts);

void decode_16(const char* bytes, std::size_t count, double gain, double offset, float* samples) {
  HWY_DYNAMIC_DISPATCH(decode_shorts)(bytes, count, gain, offset, samples);
}

void decode_24(const char* bytes, std::size_t count, double gain, double offset, float* samples) {
  for (std::size_t i = 0; i < count; ++i) {
    std::uint32_t bits = 0;
    std::memcpy(&bits, bytes + 3 * i, 3);
    const std::int32_t digital = static_cast<std::int32_t>(bits << 8U) >> 8;  // keeps the sign
    samples[i] = static_cast<float>(gain * digital + offset);
  }
}

}  // namespace prodrome
#endif

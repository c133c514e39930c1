#include "prodrome/core/hash.hpp"

#include <fmt/core.h>
#include <xxhash.h>

#include <algorithm>
#include <memory>

#include "prodrome/core/files.hpp"

namespace prodrome {
namespace {

std::string hexadecimal(XXH128_hash_t hash) {
  return fmt::format("{:016x}{:016x}", hash.high64, hash.low64);
}

}  // namespace

std::string hash_bytes(std::string_view bytes) {
  return hexadecimal(XXH3_128bits(bytes.data(), bytes.size()));
}

std::string hash_file(const std::filesystem::path& path) {
  const InputFile file(path);
  const std::unique_ptr<XXH3_state_t, decltype(&XXH3_freeState)> state(XXH3_createState(),
                                                                       XXH3_freeState);
  XXH3_128bits_reset(state.get());
  std::string block(1U << 18U, '\0');
  for (std::uint64_t offset = 0; offset < file.size(); offset += block.size()) {
    const std::size_t count = std::min<std::uint64_t>(block.size(), file.size() - offset);
    file.read(offset, block.data(), count);
    XXH3_128bits_update(state.get(), block.data(), count);
  }
  return hexadecimal(XXH3_128bits_digest(state.get()));
}

}  // namespace prodrome

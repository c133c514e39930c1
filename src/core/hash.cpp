#include "prodrome/core/hash.hpp"

#include <fmt/core.h>
#include <xxhash.h>

#include <algorithm>
#include <memory>

#include "prodrome/core/files.hpp"

// Three times as fast, with the same result. Only some builds of the library have it.
// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" [[gnu::weak]] XXH_errorcode XXH3_128bits_update_dispatch(XXH3_state_t* state,
                                                                    const void* input,
                                                                    std::size_t length);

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
  return FileHasher(file).finish();
}

struct Hasher::State {
  std::unique_ptr<XXH3_state_t, decltype(&XXH3_freeState)> hash{XXH3_createState(), XXH3_freeState};
};

Hasher::Hasher() : state_(std::make_unique<State>()) { XXH3_128bits_reset(state_->hash.get()); }

Hasher::~Hasher() = default;

void Hasher::add(std::string_view bytes) {
  const auto update =
      XXH3_128bits_update_dispatch != nullptr ? XXH3_128bits_update_dispatch : XXH3_128bits_update;
  update(state_->hash.get(), bytes.data(), bytes.size());
}

std::string Hasher::finish() const { return hexadecimal(XXH3_128bits_digest(state_->hash.get())); }

void FileHasher::add(std::string_view bytes) {
  hasher_.add(bytes);
  done_ += bytes.size();
}

void FileHasher::read_up_to(std::uint64_t end) {
  std::string block;
  while (done_ < end) {
    block.resize(std::min<std::uint64_t>(1U << 18U, end - done_));
    file_.read(done_, block.data(), block.size());
    add(block);
  }
}

void FileHasher::see(std::uint64_t offset, std::string_view bytes) {
  read_up_to(offset);
  if (offset + bytes.size() > done_) add(bytes.substr(done_ - offset));
}

std::string FileHasher::finish() {
  read_up_to(file_.size());
  return hasher_.finish();
}

}  // namespace prodrome

#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>

namespace prodrome {

/// XXH3-128 in hexadecimal, as `xxh128sum` prints it. It detects change and damage, not forgery.
std::string hash_bytes(std::string_view bytes);
std::string hash_file(const std::filesystem::path& path);

/// `hash_bytes` for bytes that come a piece at a time.
class Hasher {
 public:
  Hasher();
  Hasher(const Hasher&) = delete;
  Hasher& operator=(const Hasher&) = delete;
  ~Hasher();

  void add(std::string_view bytes);
  [[nodiscard]] std::string finish() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

class InputFile;

/// `hash_file` for a file that is being read anyway, which then need not be read twice.
class FileHasher {
 public:
  /// `file` must outlive it.
  explicit FileHasher(const InputFile& file) : file_(file) {}

  /// Shows it bytes that were read at `offset`, in any order. It reads what was passed over.
  void see(std::uint64_t offset, std::string_view bytes);
  /// Reads what it has not seen.
  std::string finish();

 private:
  void add(std::string_view bytes);
  void read_up_to(std::uint64_t end);

  const InputFile& file_;
  std::uint64_t done_ = 0;
  Hasher hasher_;
};

}  // namespace prodrome

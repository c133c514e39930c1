#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace prodrome {

/// The bytes of an array, for reading and writing it whole.
template <class T>
std::string_view bytes_of(std::span<T> values) {
  return {reinterpret_cast<const char*>(values.data()), values.size_bytes()};
}

/// An open file descriptor, closed on destruction. Errors name `path`.
class FileHandle {
 public:
  FileHandle(int descriptor, std::filesystem::path path);
  FileHandle(const FileHandle&) = delete;
  FileHandle& operator=(const FileHandle&) = delete;
  ~FileHandle();

  /// Reads exactly `count` bytes at `offset`. Threads may read at once.
  void read(std::uint64_t offset, void* target, std::size_t count) const;
  [[nodiscard]] std::string read(std::uint64_t offset, std::size_t count) const;
  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 protected:
  void write_at(std::uint64_t offset, std::string_view bytes) const;
  /// Closes now, and throws if the system reports only now that a write failed.
  void close();
  [[nodiscard]] int descriptor() const { return descriptor_; }

 private:
  int descriptor_;
  std::filesystem::path path_;
};

/// A regular file, open for reading at any offset.
class InputFile : public FileHandle {
 public:
  explicit InputFile(const std::filesystem::path& path);
  [[nodiscard]] std::uint64_t size() const { return size_; }

 private:
  std::uint64_t size_ = 0;
};

/// A nameless file in TMPDIR that the system removes however the process ends.
class ScratchFile : public FileHandle {
 public:
  ScratchFile();
  using FileHandle::write_at;
};

/// A temporary name beside `path`, in a folder that now exists. `commit` gives the file its real
/// name; without that it is removed. No reader ever sees half a file.
class PendingPath {
 public:
  explicit PendingPath(std::filesystem::path path);
  PendingPath(const PendingPath&) = delete;
  PendingPath& operator=(const PendingPath&) = delete;
  ~PendingPath();

  [[nodiscard]] const std::filesystem::path& temporary() const { return temporary_; }
  void commit();

 private:
  std::filesystem::path final_;
  std::filesystem::path temporary_;
};

/// A file that is written from start to end and appears whole at `commit`, or not at all.
class OutputFile : private PendingPath, private FileHandle {
 public:
  explicit OutputFile(const std::filesystem::path& path);
  void write(std::string_view bytes);
  /// Replaces bytes that are already written, such as a header.
  using FileHandle::write_at;
  void commit();

 private:
  std::uint64_t size_ = 0;
};

std::string read_file(const std::filesystem::path& path);
void write_file(const std::filesystem::path& path, std::string_view bytes);

/// A folder's entries in natural order, without hidden ones such as macOS's "._" files.
std::vector<std::filesystem::path> list_folder(const std::filesystem::path& folder);
/// The entry of `folder` with this name in any letter case, or an empty path.
std::filesystem::path find_in_folder(const std::filesystem::path& folder, std::string_view name);

/// Throws unless `name` can be one component of an output path, so that it never leads elsewhere.
void check_path_component(std::string_view name);

}  // namespace prodrome

#include "prodrome/core/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <random>

#include "prodrome/core/error.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

[[noreturn]] void fail(const fs::path& path, const std::string& cause, const std::string& remedy) {
  throw Error(path.string(), cause, remedy);
}

[[noreturn]] void fail_system(const fs::path& path, std::string_view action, int code = errno) {
  const char* remedy = "Check the path and its permissions.";
  if (code == ENOSPC || code == EDQUOT) remedy = "Free some space and run the command again.";
  fail(path, fmt::format("cannot {}: {}", action, std::generic_category().message(code)), remedy);
}

int open_file(const fs::path& path, int flags, const fs::path& shown) {
  const int descriptor = ::open(path.c_str(), flags | O_CLOEXEC, 0666);
  if (descriptor < 0) fail_system(shown, (flags & O_CREAT) != 0 ? "write it" : "open it");
  return descriptor;
}

fs::path scratch_folder() {
  const char* folder = std::getenv("TMPDIR");
  return folder != nullptr && *folder != '\0' ? folder : "/tmp";
}

int open_scratch() {
  std::string name = scratch_folder() / "prodrome-XXXXXX";
  const int descriptor = mkostemp(name.data(), O_CLOEXEC);
  if (descriptor < 0) fail_system(scratch_folder(), "make a scratch file in TMPDIR");
  ::unlink(name.c_str());
  return descriptor;
}

}  // namespace

FileHandle::FileHandle(int descriptor, fs::path path)
    : descriptor_(descriptor), path_(std::move(path)) {}

FileHandle::~FileHandle() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

void FileHandle::read(std::uint64_t offset, void* target, std::size_t count) const {
  for (std::size_t done = 0; done < count;) {
    const ssize_t got = ::pread(descriptor_, static_cast<char*>(target) + done, count - done,
                                static_cast<off_t>(offset + done));
    if (got < 0 && errno == EINTR) continue;
    if (got < 0) fail_system(path_, "read it");
    if (got == 0) {
      fail(path_, fmt::format("the file is cut off before byte {}", offset + count),
           "Copy or download it again.");
    }
    done += got;
  }
}

std::string FileHandle::read(std::uint64_t offset, std::size_t count) const {
  std::string bytes(count, '\0');
  read(offset, bytes.data(), count);
  return bytes;
}

void FileHandle::write_at(std::uint64_t offset, std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t put =
        ::pwrite(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (put < 0 && errno == EINTR) continue;
    if (put < 0) fail_system(path_, "write it");
    offset += put;
    bytes.remove_prefix(put);
  }
}

void FileHandle::close() {
  if (::close(std::exchange(descriptor_, -1)) != 0) fail_system(path_, "write it");
}

// Opened without blocking, so that a named pipe is refused instead of waited for.
InputFile::InputFile(const fs::path& path)
    : FileHandle(open_file(path, O_RDONLY | O_NONBLOCK, path), path) {
  struct stat status {};
  if (::fstat(descriptor(), &status) != 0) fail_system(path, "read it");
  if (!S_ISREG(status.st_mode)) fail(path, "it is not a regular file", "Give the path of a file.");
  size_ = status.st_size;
}

ScratchFile::ScratchFile() : FileHandle(open_scratch(), scratch_folder()) {}

PendingPath::PendingPath(fs::path path) : final_(std::move(path)) {
  const fs::path folder = final_.parent_path();
  std::error_code code;
  if (!folder.empty()) fs::create_directories(folder, code);
  if (code) fail_system(folder, "make the folder", code.value());
  std::random_device entropy;
  temporary_ = folder / fmt::format(".partial-{:08x}{:08x}", entropy(), entropy());
}

PendingPath::~PendingPath() {
  if (!temporary_.empty()) ::unlink(temporary_.c_str());
}

void PendingPath::commit() {
  if (::rename(temporary_.c_str(), final_.c_str()) != 0) fail_system(final_, "write it");
  temporary_.clear();
}

OutputFile::OutputFile(const fs::path& path)
    : PendingPath(path),
      FileHandle(open_file(temporary(), O_WRONLY | O_CREAT | O_EXCL, path), path) {}

void OutputFile::write(std::string_view bytes) {
  write_at(size_, bytes);
  size_ += bytes.size();
}

void OutputFile::commit() {
  close();
  PendingPath::commit();
}

std::string read_file(const fs::path& path) {
  const InputFile file(path);
  return file.read(0, file.size());
}

void write_file(const fs::path& path, std::string_view bytes) {
  OutputFile file(path);
  file.write(bytes);
  file.commit();
}

std::vector<fs::path> list_folder(const fs::path& folder) {
  std::error_code code;
  std::vector<fs::path> entries;
  for (const auto& entry : fs::directory_iterator(folder.empty() ? "." : folder, code)) {
    const fs::path name = entry.path().filename();
    if (!name.native().starts_with('.')) entries.push_back(folder / name);
  }
  if (code) fail_system(folder, "list the folder", code.value());
  std::sort(entries.begin(), entries.end(), [](const fs::path& a, const fs::path& b) {
    return natural_less(a.native(), b.native());
  });
  return entries;
}

fs::path find_in_folder(const fs::path& folder, std::string_view name) {
  if (fs::exists(folder / name)) return folder / name;
  if (!folder.empty() && !fs::is_directory(folder)) return {};
  for (const fs::path& entry : list_folder(folder)) {
    if (to_lower(entry.filename().native()) == to_lower(name)) return entry;
  }
  return {};
}

void check_path_component(std::string_view name) {
  constexpr std::size_t kLongest = 200;
  const bool bad_character = std::any_of(
      name.begin(), name.end(), [](unsigned char c) { return c < 0x20 || c == '/' || c == '\\'; });
  if (name.empty() || name.front() == '.' || name.size() > kLongest || bad_character) {
    throw Error(
        fmt::format("the name {} cannot be used in a file name", quote(name)),
        fmt::format("Use up to {} characters, without slashes or a leading dot.", kLongest));
  }
}

}  // namespace prodrome

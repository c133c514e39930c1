#pragma once

#include <gtest/gtest.h>

#include <filesystem>
#include <functional>
#include <initializer_list>
#include <string>
#include <string_view>

namespace prodrome::test {

/// A fresh folder, removed on destruction. Its name has a space and an accent, as users' do.
class TempFolder {
 public:
  TempFolder();
  TempFolder(const TempFolder&) = delete;
  TempFolder& operator=(const TempFolder&) = delete;
  ~TempFolder();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(const std::filesystem::path& name) const { return path_ / name; }
  /// Writes a file there and returns its path.
  std::filesystem::path write(const std::filesystem::path& name, std::string_view bytes) const;

 private:
  std::filesystem::path path_;
};

/// Succeeds if `text` contains each of `parts`.
::testing::AssertionResult contains(std::string_view text,
                                    std::initializer_list<std::string_view> parts);
/// Succeeds if `work` throws a prodrome::Error whose message contains each of `parts`.
::testing::AssertionResult fails_with(const std::function<void()>& work,
                                      std::initializer_list<std::string_view> parts);

/// Runs `work` once on each instruction set that this machine can dispatch to.
void on_every_instruction_set(const std::function<void()>& work);

/// `name` under $PRODROME_SHARED/data, or an empty path if the variable is not set.
std::filesystem::path shared_data(const std::filesystem::path& name = {});

}  // namespace prodrome::test

#define SKIP_WITHOUT_SHARED_DATA() \
  if (prodrome::test::shared_data().empty()) GTEST_SKIP() << "PRODROME_SHARED is not set"

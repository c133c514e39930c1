#include "support/support.hpp"

#include <hwy/targets.h>

#include <cstdlib>

#include "prodrome/core/error.hpp"
#include "prodrome/core/files.hpp"

namespace prodrome::test {
namespace fs = std::filesystem;

TempFolder::TempFolder() {
  std::string name = fs::temp_directory_path() / "prodrome tést XXXXXX";
  if (mkdtemp(name.data()) == nullptr) throw Error("cannot make a temporary folder");
  path_ = name;
}

TempFolder::~TempFolder() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

fs::path TempFolder::write(const fs::path& name, std::string_view bytes) const {
  write_file(path_ / name, bytes);
  return path_ / name;
}

::testing::AssertionResult contains(std::string_view text,
                                    std::initializer_list<std::string_view> parts) {
  for (const std::string_view part : parts) {
    if (text.find(part) == std::string_view::npos) {
      return ::testing::AssertionFailure() << '"' << part << "\" is not in: " << text;
    }
  }
  return ::testing::AssertionSuccess();
}

::testing::AssertionResult fails_with(const std::function<void()>& work,
                                      std::initializer_list<std::string_view> parts) {
  try {
    work();
  } catch (const Error& error) {
    return contains(error.what(), parts);
  }
  return ::testing::AssertionFailure() << "nothing was thrown";
}

void on_every_instruction_set(const std::function<void()>& work) {
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    work();
  }
  hwy::SetSupportedTargetsForTest(0);
}

fs::path shared_data(const fs::path& name) {
  const char* root = std::getenv("PRODROME_SHARED");
  return root == nullptr || *root == '\0' ? fs::path() : fs::path(root) / "data" / name;
}

}  // namespace prodrome::test

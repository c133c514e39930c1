#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "prodrome/core/json.hpp"
#include "support/support.hpp"

namespace prodrome::test {

struct Outcome {
  /// -1 if a signal ended it.
  int status = 0;
  std::string out;
  std::string err;
  /// The most memory that it held.
  double peak_bytes = 0;
};

/// Tests that run the built `prodrome` in a fresh folder.
class Program : public ::testing::Test {
 protected:
  /// `input` names a file for its standard input.
  Outcome run(const std::vector<std::string>& arguments,
              const std::filesystem::path& input = "/dev/null") const;
  /// Runs it, and throws with its messages unless it succeeds. Returns its output.
  std::string ok(const std::vector<std::string>& arguments) const;
  [[nodiscard]] std::string read(const std::filesystem::path& name) const;
  [[nodiscard]] Json json(const std::filesystem::path& name) const;

  TempFolder folder;
};

/// Succeeds if the program ended with `status` and its messages contain each of `parts`.
::testing::AssertionResult exits(const Outcome& outcome, int status,
                                 std::initializer_list<std::string_view> parts);

}  // namespace prodrome::test

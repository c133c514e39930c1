#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace prodrome::test {

/// A parser under test. For any bytes, `parse` returns or throws prodrome::Error; it throws
/// std::logic_error if what it accepted breaks a promise.
struct FuzzTarget {
  std::string name;
  void (*parse)(std::string_view bytes);
  /// Sound inputs to start from.
  std::vector<std::string> seeds;
};

const std::vector<FuzzTarget>& fuzz_targets();

}  // namespace prodrome::test

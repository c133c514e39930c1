#pragma once

// What `prodrome` shares with the commands that it starts. It needs only the module `core`.

#include <string>
#include <string_view>
#include <vector>

namespace prodrome {

inline constexpr int kExitFailure = 1;
inline constexpr int kExitUsage = 2;

struct CommandSummary {
  std::string name;
  std::string summary;
};

/// Every command, in the order in which `prodrome --help` lists them.
const std::vector<CommandSummary>& commands();

/// Writes a result to stdout as `printable_lines`, which leaves JSON as it is. Throws if that
/// fails, as on a full disk.
void print(std::string_view text);
/// On a terminal, breaks long lines.
std::string fitted(std::string_view text);
/// Prints text that is meant for people, fitted.
void show(std::string_view text);

}  // namespace prodrome

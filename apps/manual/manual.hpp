#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace prodrome {

/// An option such as "--out", or a positional argument such as "CONFIG".
struct Parameter {
  std::string name;
  /// What follows an option, such as "PATH"; empty for a flag or a positional argument.
  std::string value;
  std::vector<std::string> choices;
  bool required = false;
  bool several = false;
  std::string help;

  [[nodiscard]] bool is_option() const { return name.starts_with('-'); }
  /// As in "--out PATH", "--format npy|csv" or "RUN...".
  [[nodiscard]] std::string spelling() const;
  bool operator==(const Parameter&) const = default;
};

struct CommandHelp {
  std::string name;
  std::string summary;
  std::vector<Parameter> parameters;
  std::string example;

  /// The positional arguments and the required options, after "prodrome NAME".
  [[nodiscard]] std::string synopsis() const;
};

using Manual = std::vector<CommandHelp>;

inline constexpr const char* kExitStatuses =
    "0 when done, 1 after a failure (even of only some subjects), 2 for a wrong command line or "
    "config, and 3 when compare finds a difference.";

/// Asks each of the programs in `folder` for its arguments.
Manual read_manual(const std::filesystem::path& folder);

/// docs/commands.md.
std::string markdown_page(const Manual& manual);
/// prodrome(1).
std::string man_page(const Manual& manual);
/// prodrome-NAME(1).
std::string man_page(const CommandHelp& command);
std::string bash_completion(const Manual& manual);

}  // namespace prodrome

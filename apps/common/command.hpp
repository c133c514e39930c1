#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/console.hpp"
#include "prodrome/pipeline/stages.hpp"

namespace prodrome {

/// The one main of every command: declare the arguments, then `run`. It adds --threads, --quiet,
/// --verbose, --help and --version, and turns errors into messages and exit statuses.
class Command {
 public:
  /// `example` is a whole command line.
  Command(const std::string& name, const std::string& example);
  ~Command();

  void argument(const std::string& name, std::string& value, const std::string& help,
                bool required = true);
  /// One or more.
  void arguments(const std::string& name, std::vector<std::string>& values,
                 const std::string& help);
  void option(const std::string& name, std::string& value, const std::string& help,
              const std::vector<std::string>& choices = {});
  void option(const std::string& name, std::optional<double>& value, const std::string& help);
  void repeated(const std::string& name, std::vector<std::string>& values, const std::string& help);
  void flag(const std::string& name, bool& value, const std::string& help);

  /// CONFIG and --set, which `config` reads.
  void takes_config();
  void takes_settings();
  /// --data, --subject, --seizures and --strict.
  void takes_data(const std::string& help, bool required = true);
  /// --context, and --scored if --data can be a table of alarms or a diary.
  void takes_context(bool takes_alarms = true);
  /// --scored, for a command that takes it only with a diary.
  void takes_diary_spans();
  /// --out and --force.
  void takes_output();
  /// --cache, and --dry-run if the command can plan.
  void takes_cache(bool can_plan = false);

  /// Parses the command line and calls `body`, whose result is the exit status.
  int run(int argc, char** argv, const std::function<int()>& body);

  [[nodiscard]] Config config() const { return load_config(config_source_, settings); }

  std::vector<std::string> settings;
  DataOptions data;
  OutputOptions output;

 private:
  struct Parser;
  std::unique_ptr<Parser> parser_;
  std::string config_source_;
};

/// The exit status that a stage's document calls for: failure if any subject failed, or if there
/// is none left.
int status_of(const Json& document);

/// Prints where a stage's main file is, or the plan of a dry run. Returns the exit status.
int announce(const Json& document, const std::filesystem::path& file);

}  // namespace prodrome

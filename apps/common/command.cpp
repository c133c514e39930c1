#include "common/command.hpp"

#include <fmt/core.h>
#include <malloc.h>
#include <unistd.h>

#include <CLI/CLI.hpp>
#include <cstdio>

#include "common/interface.hpp"
#include "prodrome/core/log.hpp"
#include "prodrome/core/parallel.hpp"
#include "prodrome/core/terminal.hpp"
#include "prodrome/core/version.hpp"
#include "prodrome/report/text.hpp"

namespace prodrome {
namespace {

/// One recording or fold after another needs the same buffers, and fresh pages have to be cleared.
/// These are the greatest limits that glibc would come to by itself.
void keep_freed_memory() {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
}

std::string not_empty(const std::string& text) { return text.empty() ? "it is empty" : ""; }

}  // namespace

struct Command::Parser {
  CLI::App app;
  int threads = 0;
  bool quiet = false;
  bool verbose = false;

  CLI::Option* path(const std::string& name, std::filesystem::path& value,
                    const std::string& help) {
    return app
        .add_option_function<std::string>(
            name, [&value](const std::string& text) { value = text; }, help)
        ->type_name("PATH")
        ->check(CLI::Validator(not_empty, ""));
  }
};

Command::Command(const std::string& name, const std::string& example)
    : parser_(std::make_unique<Parser>()) {
  CLI::App& app = parser_->app;
  app.name("prodrome " + name);
  for (const CommandSummary& command : commands()) {
    if (command.name == name) app.description(command.summary + ".");
  }
  app.footer("Example:\n  " + example);
}

Command::~Command() = default;

void Command::argument(const std::string& name, std::string& value, const std::string& help,
                       bool required) {
  parser_->app.add_option(name, value, help)->required(required)->type_name("");
}

void Command::arguments(const std::string& name, std::vector<std::string>& values,
                        const std::string& help) {
  parser_->app.add_option(name, values, help)->required()->type_name("");
}

void Command::option(const std::string& name, std::string& value, const std::string& help,
                     const std::vector<std::string>& choices) {
  CLI::Option* added = parser_->app.add_option(name, value, help);
  if (!choices.empty()) added->check(CLI::IsMember(choices));
}

void Command::option(const std::string& name, std::optional<double>& value,
                     const std::string& help) {
  parser_->app.add_option(name, value, help)->type_name("NUMBER");
}

void Command::repeated(const std::string& name, std::vector<std::string>& values,
                       const std::string& help) {
  parser_->app.add_option(name, values, help + "; repeatable")->allow_extra_args(false);
}

void Command::flag(const std::string& name, bool& value, const std::string& help) {
  parser_->app.add_flag(name, value, help);
}

void Command::takes_config() {
  argument("CONFIG", config_source_, "A JSON file, or a preset (see `prodrome list presets`)");
  takes_settings();
}

void Command::takes_settings() { repeated("--set", settings, "Change a setting: key.path=value"); }

void Command::takes_data(const std::string& help, bool required) {
  parser_->path("--data", data.path, help)->required(required);
  repeated("--subject", data.subjects, "Use only this subject");
  parser_->path("--seizures", data.seizures,
                "A seizure table, in place of the data's own seizures");
  flag("--strict", data.strict, "Refuse every EDF or BDF file that EDFlib refuses");
}

void Command::takes_context(bool takes_alarms) {
  parser_->app
      .add_option_function<std::vector<std::string>>(
          "--context",
          [this](const std::vector<std::string>& paths) {
            data.context.assign(paths.begin(), paths.end());
          },
          "A table of what else could explain a result, such as sleep; by default context.csv "
          "beside the data; repeatable")
      ->type_name("PATH")
      ->allow_extra_args(false)
      ->check(CLI::Validator(not_empty, ""));
  if (takes_alarms)
    parser_->path("--scored", data.scored,
                  "The spans of time that --data covers, if it is a table of alarms or a diary");
}

void Command::takes_diary_spans() {
  parser_->path("--scored", data.scored, "The spans of time in which a diary was kept");
}

void Command::takes_output() {
  // To tell a repeat from another experiment, such a command reads its data once more.
  give_each_warning_once();
  parser_->path("--out", output.folder, "The folder to write to")->required();
  flag("--force", output.force, "Replace the output of another experiment");
}

void Command::takes_cache(bool can_plan) {
  parser_->path(
      "--cache", output.cache,
      "Keep features and training here, for other experiments and jobs too; by default in --out");
  if (can_plan)
    flag("--dry-run", output.dry_run,
         "Only say what would be computed, and how much disk it needs");
}

int Command::run(int argc, char** argv, const std::function<int()>& body) {
  keep_freed_memory();
  CLI::App& app = parser_->app;
  app.add_option("--threads", parser_->threads, "How many threads to use; by default all allowed")
      ->check(CLI::Range(0, 4096).description(""));
  CLI::Option* quiet = app.add_flag("--quiet", parser_->quiet, "Log only warnings and errors");
  app.add_flag("--verbose", parser_->verbose, "Log details too")->excludes(quiet);
  app.set_version_flag("--version", fmt::format("prodrome {}", tool_version()));
  add_json_help(app);
  set_layout_width(terminal_width(STDOUT_FILENO));
  try {
    app.parse(argc, argv);
    set_verbosity(parser_->quiet     ? Verbosity::quiet
                  : parser_->verbose ? Verbosity::verbose
                                     : Verbosity::normal);
    set_thread_limit(parser_->threads);
    if (const char* name = std::getenv("PRODROME_INSTRUCTION_SET")) limit_instruction_set(name);
    return body();
  } catch (const CLI::CallForHelp&) {
    std::fputs(fitted(app.help()).c_str(), stdout);
    return 0;
  } catch (const CLI::ParseError& error) {
    if (error.get_exit_code() == 0) return app.exit(error);
    log_error(fmt::format("{}. See `{} --help`.", error.what(), app.get_name()));
    return kExitUsage;
  } catch (const UsageError& error) {
    log_error(error.what());
    return kExitUsage;
  } catch (const std::bad_alloc&) {
    log_error("out of memory. Use fewer --threads, or fewer features.");
  } catch (const std::exception& error) {
    log_error(error.what());
  }
  return kExitFailure;
}

int status_of(const Json& document) {
  if (!document.at("failed").items().empty()) return kExitFailure;
  if (!document.at("subjects").items().empty()) return 0;
  log_error("no subject could be evaluated. `prodrome cohort` shows what each one lacks.");
  return kExitFailure;
}

int announce(const Json& document, const std::filesystem::path& file) {
  if (document.at("format") == "prodrome-plan") {
    show(plan_text(document));
    return document.at("failed").items().empty() ? 0 : kExitFailure;
  }
  print(file.string() + "\n");
  return status_of(document);
}

}  // namespace prodrome

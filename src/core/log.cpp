#include "prodrome/core/log.hpp"

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <unistd.h>

#include <cstdio>
#include <set>

#include "prodrome/core/terminal.hpp"

namespace prodrome {
namespace {

spdlog::logger& logger() {
  static spdlog::logger instance = [] {
    spdlog::logger made("prodrome", std::make_shared<spdlog::sinks::stderr_sink_mt>());
    made.set_pattern("%v");
    return made;
  }();
  return instance;
}

bool at_terminal() {
  static const bool terminal = isatty(STDERR_FILENO) != 0;
  return terminal;
}

void erase_progress_line() {
  if (at_terminal()) std::fputs("\r\033[K", stderr);
}

void emit(spdlog::level::level_enum level, std::string_view prefix, std::string_view message) {
  if (!logger().should_log(level)) return;
  erase_progress_line();
  const std::string text = std::string(prefix) + printable_lines(message);
  const auto width = terminal_width(STDERR_FILENO);
  logger().log(level, "{}", width ? fit_lines(text, *width) : text);
}

struct GivenWarnings {
  bool repeats(std::string_view message) {
    const std::scoped_lock lock(mutex);
    return are_kept && !messages.emplace(message).second;
  }

  std::mutex mutex;
  bool are_kept = false;
  std::set<std::string> messages;
};

GivenWarnings& given_warnings() {
  static GivenWarnings instance;
  return instance;
}

}  // namespace

void give_each_warning_once() { given_warnings().are_kept = true; }

void set_verbosity(Verbosity verbosity) {
  logger().set_level(verbosity == Verbosity::quiet    ? spdlog::level::warn
                     : verbosity == Verbosity::normal ? spdlog::level::info
                                                      : spdlog::level::debug);
}

void log_debug(std::string_view message) { emit(spdlog::level::debug, "", message); }
void log_info(std::string_view message) { emit(spdlog::level::info, "", message); }
void log_warning(std::string_view message) {
  if (!given_warnings().repeats(message)) emit(spdlog::level::warn, "warning: ", message);
}
void log_error(std::string_view message) { emit(spdlog::level::err, "error: ", message); }

Progress::Progress(std::string task, double total) : task_(std::move(task)), total_(total) {}

Progress::~Progress() {
  if (reported_ != started_) erase_progress_line();
}

void Progress::advance(double amount) {
  using namespace std::chrono_literals;
  const std::scoped_lock lock(mutex_);
  done_ += amount;
  const Clock::time_point now = Clock::now();
  if (now - reported_ < (at_terminal() ? 200ms : 5000ms) || done_ <= 0 || done_ >= total_ ||
      !logger().should_log(spdlog::level::info)) {
    return;
  }
  reported_ = now;
  const double left = std::chrono::duration<double>(now - started_).count() * (total_ / done_ - 1);
  const std::string line =
      fmt::format("{}: {:.0f} %, about {:.0f} {} left", task_, 100 * done_ / total_,
                  left < 120 ? left : left / 60, left < 120 ? "s" : "min");
  if (at_terminal()) {
    erase_progress_line();
    std::fputs(printable(line).c_str(), stderr);
  } else {
    log_info(line);
  }
}

}  // namespace prodrome

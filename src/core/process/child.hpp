#pragma once

#include <sys/types.h>

#include <chrono>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "core/process/launch.hpp"

namespace prodrome {

/// Where the shell would find the command's program. Throws UsageError if it would not.
std::filesystem::path find_program(const Launch& launch);

/// A program that answers each line on its standard input with one on its standard output. What it
/// writes to standard error is logged. Neither it, nor what it starts, nor its folder outlives this
/// object or this process, even if this process is killed.
class Child {
 public:
  explicit Child(const Launch& launch);
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;
  ~Child();

  /// A folder in TMPDIR for the files that go with the lines.
  [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }
  /// Throws Error, with the end of its standard error, if it ends or takes too long.
  std::string ask(const std::string& line, std::optional<Duration> timeout);
  /// Closes its input, which tells it to end. The destructor then gives it a moment to do so.
  void dismiss();

 private:
  using Clock = std::chrono::steady_clock;

  class Descriptor {
   public:
    Descriptor() = default;
    Descriptor(const Descriptor&) = delete;
    Descriptor& operator=(const Descriptor&) = delete;
    ~Descriptor() { reset(); }
    void reset(int number = -1);
    [[nodiscard]] int get() const { return number_; }

   private:
    int number_ = -1;
  };

  void start(const Launch& launch);
  void stop();
  /// Waits a moment for output, and takes it in. Returns whether there was any.
  bool listen(int milliseconds);
  void listen_until_end(Clock::time_point deadline);
  /// How it ended, as a clause, if it has.
  [[nodiscard]] std::optional<std::string> ending() const;
  [[nodiscard]] std::string last_words() const;

  std::string role_;
  std::filesystem::path folder_;
  pid_t process_ = -1;
  pid_t guard_ = -1;
  Descriptor input_;
  Descriptor output_;
  Descriptor errors_;
  Descriptor lifeline_;
  std::optional<Clock::time_point> dismissed_;
  std::string unread_;
  std::string unlogged_;
  bool has_returned_ = false;
  std::string said_;
};

/// `text` on lines of its own, set in, to end a message with.
std::string indented(std::string_view text);

}  // namespace prodrome

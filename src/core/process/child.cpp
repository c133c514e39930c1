#include "core/process/child.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstring>
#include <utility>

#include "prodrome/core/error.hpp"
#include "prodrome/core/log.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

constexpr std::chrono::seconds kGrace(2);
constexpr std::size_t kKeptErrorBytes = 8192;
constexpr std::size_t kLongestLine = std::size_t{1} << 26U;

// No code of ours runs after SIGKILL, but the system does close our end of the guard's input. A
// scheduler signals all of a job's processes, and the guard has to outlast that.
constexpr const char* kGuard = R"(trap '' HUP INT TERM; read -r line
kill -s KILL -- "-$1"; command -p rm -rf -- "$2")";

[[noreturn]] void fail_system(std::string_view action, int code = errno) {
  throw Error(fmt::format("cannot {}: {}", action, std::generic_category().message(code)),
              "Check the command, TMPDIR, and the limits on processes and open files.");
}

std::vector<char*> pointers_to(std::vector<std::string>& texts) {
  std::vector<char*> pointers;
  pointers.reserve(texts.size() + 1);
  for (std::string& text : texts) pointers.push_back(text.data());
  pointers.push_back(nullptr);
  return pointers;
}

/// Starts a process group of its own. A stream of -1 is /dev/null.
pid_t spawn(const fs::path& program, std::vector<std::string> arguments,
            std::vector<std::string> environment, const std::array<int, 3>& streams) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (int i = 0; i < 3; ++i) {
    if (streams[i] < 0) {
      posix_spawn_file_actions_addopen(&actions, i, "/dev/null", O_RDWR, 0);
    } else {
      posix_spawn_file_actions_adddup2(&actions, streams[i], i);
    }
  }
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  pid_t process = -1;
  const int code = posix_spawn(&process, program.c_str(), &actions, &attributes,
                               pointers_to(arguments).data(), pointers_to(environment).data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (code != 0) fail_system("start " + program.string(), code);
  return process;
}

/// The variables from which libraries take their number of threads. LightGBM and scikit-learn's
/// `n_jobs` ask joblib how many cores there are, and joblib reads LOKY_MAX_CPU_COUNT.
constexpr std::array kThreadVariables = {
    "OMP_NUM_THREADS",   "MKL_NUM_THREADS",     "OPENBLAS_NUM_THREADS",
    "BLIS_NUM_THREADS",  "NUMEXPR_NUM_THREADS", "NUMBA_NUM_THREADS",
    "RAYON_NUM_THREADS", "LOKY_MAX_CPU_COUNT",  "PYTHON_CPU_COUNT"};

/// This process's own environment, with the launch's limit on threads.
std::vector<std::string> environment_of(const Launch& launch) {
  std::vector<std::string> changes;
  for (const char* variable : kThreadVariables) {
    if (launch.threads) changes.push_back(fmt::format("{}={}", variable, *launch.threads));
  }
  std::vector<std::string> all = changes;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view own = *entry;
    const auto replaces = [name = own.substr(0, own.find('=') + 1)](const std::string& change) {
      return change.starts_with(name);
    };
    if (std::ranges::none_of(changes, replaces)) all.emplace_back(own);
  }
  return all;
}

fs::path make_folder(const std::string& role) {
  const char* root = std::getenv("TMPDIR");
  std::string name = fs::absolute(root != nullptr && *root != '\0' ? root : "/tmp") /
                     fmt::format("prodrome-{}-XXXXXX", role);
  if (mkdtemp(name.data()) == nullptr) fail_system("make the folder " + name);
  return name;
}

}  // namespace

fs::path find_program(const Launch& launch) {
  const std::string& program = launch.command.front();
  const char* path = std::getenv("PATH");
  const bool is_path = program.find('/') != std::string::npos;
  for (const std::string_view folder : split(is_path || path == nullptr ? "" : path, ':')) {
    const fs::path candidate = fs::path(folder) / program;
    std::error_code ignored;
    if (fs::is_regular_file(candidate, ignored) && access(candidate.c_str(), X_OK) == 0)
      return fs::absolute(candidate);
  }
  throw UsageError(fmt::format("the {}'s command", launch.role),
                   fmt::format("there is no program {}{}", quote(program),
                               is_path ? " that may be run" : " on the PATH"),
                   "Activate the environment that has it, or give its whole path.");
}

std::string indented(std::string_view text) {
  std::string result;
  const std::string_view kept = text.substr(0, text.find_last_not_of("\r\n ") + 1);
  for (const std::string_view line : split(kept, '\n')) result += fmt::format("\n    {}", line);
  return result;
}

void Child::Descriptor::reset(int number) {
  if (number_ >= 0) close(number_);
  number_ = number;
}

Child::Child(const Launch& launch) : role_(launch.role), folder_(make_folder(role_)) {
  try {
    start(launch);
  } catch (...) {
    stop();
    throw;
  }
}

void Child::start(const Launch& launch) {
  std::array<Descriptor, 4> theirs;
  const std::array ours = {&input_, &output_, &errors_, &lifeline_};
  for (std::size_t i = 0; i < ours.size(); ++i) {
    std::array<int, 2> ends{};
    // We write to sockets, since a pipe without a reader would raise SIGPIPE.
    const bool we_write = ours[i] == &input_ || ours[i] == &lifeline_;
    if ((we_write ? socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data())
                  : pipe2(ends.data(), O_CLOEXEC)) != 0)
      fail_system("open a pipe");
    ours[i]->reset(ends[0]);
    theirs[i].reset(ends[1]);
  }
  process_ = spawn(find_program(launch), launch.command, environment_of(launch),
                   {theirs[0].get(), theirs[1].get(), theirs[2].get()});
  guard_ = spawn("/bin/sh", {"sh", "-c", kGuard, "guard", std::to_string(process_), folder_}, {},
                 {theirs[3].get(), -1, -1});
}

Child::~Child() {
  try {
    if (dismissed_) listen_until_end(*dismissed_ + kGrace);
  } catch (const std::exception& error) {
    log_debug(error.what());
  }
  stop();
}

void Child::stop() {
  if (process_ > 0) kill(-process_, SIGKILL);
  // The guard goes first: until the process is reaped, no other can take its number.
  if (guard_ > 0) kill(guard_, SIGKILL);
  for (const pid_t child : {guard_, process_}) {
    while (child > 0 && waitpid(child, nullptr, 0) < 0 && errno == EINTR) {
    }
  }
  std::error_code ignored;
  fs::remove_all(folder_, ignored);
}

void Child::dismiss() {
  input_.reset();
  if (!dismissed_) dismissed_ = Clock::now();
}

bool Child::listen(int milliseconds) {
  std::array<pollfd, 2> watched = {{{output_.get(), POLLIN, 0}, {errors_.get(), POLLIN, 0}}};
  const bool both_closed = output_.get() < 0 && errors_.get() < 0;
  if (poll(watched.data(), watched.size(),
           both_closed ? std::min(milliseconds, 2) : milliseconds) <= 0)
    return false;
  std::string block(1U << 16U, '\0');
  const auto take = [&](const pollfd& event, Descriptor& source) {
    const ssize_t count = event.revents == 0 ? -1 : read(source.get(), block.data(), block.size());
    if (count == 0) source.reset();
    return std::string_view(block.data(), std::max<ssize_t>(count, 0));
  };
  unread_ += take(watched[0], output_);
  const std::string_view words = take(watched[1], errors_);
  said_ += words;
  said_.erase(0, said_.size() - std::min(said_.size(), kKeptErrorBytes));
  for (const char c : words) {
    // A progress bar starts its line anew, unless that was the first half of a CR LF.
    if (std::exchange(has_returned_, c == '\r') && c != '\n' && c != '\r') unlogged_.clear();
    if (c == '\n') {
      if (!unlogged_.empty()) log_info(role_ + ": " + std::exchange(unlogged_, {}));
    } else if (c != '\r' && unlogged_.size() < kKeptErrorBytes) {
      unlogged_ += c;
    }
  }
  return true;
}

void Child::listen_until_end(Clock::time_point deadline) {
  while (Clock::now() < deadline) {
    const bool has_ended = ending().has_value();
    if (!listen(has_ended ? 0 : 20) && has_ended) return;
  }
}

std::optional<std::string> Child::ending() const {
  siginfo_t info{};
  if (waitid(P_PID, process_, &info, WEXITED | WNOHANG | WNOWAIT) != 0) return "it ended";
  if (info.si_pid == 0) return std::nullopt;
  if (info.si_code == CLD_EXITED) return fmt::format("it ended with status {}", info.si_status);
  return fmt::format("it was ended by signal {} ({}{})", info.si_status, strsignal(info.si_status),
                     info.si_status == SIGKILL ? ", as when memory runs out" : "");
}

std::string Child::last_words() const {
  return trim(said_).empty() ? "It wrote nothing to standard error."
                             : "Its last words were:" + indented(said_);
}

std::string Child::ask(const std::string& line, std::optional<Duration> timeout) {
  const Clock::time_point asked = Clock::now();
  said_.clear();
  const std::string request = line + "\n";
  std::string_view unsent = request;
  while (true) {
    if (!unsent.empty()) {
      const ssize_t sent =
          send(input_.get(), unsent.data(), unsent.size(), MSG_NOSIGNAL | MSG_DONTWAIT);
      unsent.remove_prefix(std::max<ssize_t>(sent, 0));
    }
    // Something that it started may keep the pipes open, so their end is not waited for.
    const auto ended = ending();
    if (ended) {
      listen_until_end(Clock::now() + kGrace);
    } else {
      listen(unsent.empty() ? 100 : 1);
    }
    const std::size_t end = unread_.find('\n');
    if (end != std::string::npos || unread_.size() > kLongestLine) {
      std::string answer = unread_.substr(0, end);
      unread_.erase(0, answer.size() + 1);
      return answer;
    }
    if (ended) throw Error(*ended + " before it answered", last_words());
    if (timeout && std::chrono::duration<double>(Clock::now() - asked).count() > timeout->seconds) {
      // This is its chance to say where it was.
      kill(-process_, SIGTERM);
      listen_until_end(Clock::now() + kGrace);
      throw Error(
          "it gave no answer within " + format_duration(*timeout),
          fmt::format("If it needs longer, raise the {}'s `timeout`. {}", role_, last_words()));
    }
  }
}

}  // namespace prodrome

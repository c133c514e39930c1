#include "support/program.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "prodrome/core/files.hpp"

namespace prodrome::test {

Outcome Program::run(const std::vector<std::string>& arguments,
                     const std::filesystem::path& input) const {
  std::vector<std::string> words = arguments;
  // Through a shell, since posix_spawn can change the folder only from glibc 2.29 on.
  words.insert(words.begin(),
               {"/bin/sh", "-c", R"(cd "$0" && exec "$@")", folder.path(),
                std::filesystem::read_symlink("/proc/self/exe").parent_path() / "../bin/prodrome"});
  std::vector<char*> pointers(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i) pointers[i] = words[i].data();

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, (folder / input).c_str(), O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, (folder / ".out").c_str(),
                                   O_WRONLY | O_CREAT | O_TRUNC, 0600);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, (folder / ".err").c_str(),
                                   O_WRONLY | O_CREAT | O_TRUNC, 0600);
  pid_t child = 0;
  int status = 0;
  rusage used{};
  const int failure = posix_spawn(&child, pointers[0], &actions, nullptr, pointers.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (failure != 0 || wait4(child, &status, 0, &used) != child)
    throw Error("cannot run " + words[0]);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read(".out"), read(".err"),
          1024 * static_cast<double>(used.ru_maxrss)};
}

std::string Program::ok(const std::vector<std::string>& arguments) const {
  Outcome outcome = run(arguments);
  if (outcome.status != 0) throw Error(arguments.front() + " failed: " + outcome.err);
  return std::move(outcome.out);
}

std::string Program::read(const std::filesystem::path& name) const {
  return read_file(folder / name);
}

Json Program::json(const std::filesystem::path& name) const { return Json::parse(read(name)); }

::testing::AssertionResult exits(const Outcome& outcome, int status,
                                 std::initializer_list<std::string_view> parts) {
  if (outcome.status == status) return contains(outcome.err, parts);
  return ::testing::AssertionFailure() << "the status is " << outcome.status << ": " << outcome.err;
}

}  // namespace prodrome::test

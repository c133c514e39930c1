// Locks and claims on output folders, and the file of folds.

#include <fcntl.h>
#include <sys/file.h>

#include <future>

#include "pipeline/job/folder_lock.hpp"
#include "pipeline/store/fold_file.hpp"
#include "prodrome/core/files.hpp"
#include "support/support.hpp"

namespace prodrome {
namespace {

namespace fs = std::filesystem;
using test::contains;
using test::fails_with;

TEST(FolderLock, IsSharedWithinAJobAndRefusedToAnother) {
  const test::TempFolder folder;
  const auto other_job = [&] {
    std::async(std::launch::async, [&] { const FolderLock lock(folder.path()); }).get();
  };
  {
    const FolderLock outer(folder.path());
    { const FolderLock inner(folder / "."); }
    EXPECT_TRUE(fails_with(other_job, {"another job"}));
  }
  EXPECT_NO_THROW(other_job());
}

TEST(FolderLock, HoldsARegularFileWhichIsAllThatAnotherNodeSees) {
  const test::TempFolder folder;
  const fs::path path = folder.write(".prodrome-lock", "");
  const int descriptor = ::open(path.c_str(), O_RDWR);
  const FileHandle handle(descriptor, path);
  {
    const FolderLock lock(folder.path());
    EXPECT_NE(::flock(descriptor, LOCK_EX | LOCK_NB), 0);
  }
  ASSERT_EQ(::flock(descriptor, LOCK_EX | LOCK_NB), 0);
  EXPECT_TRUE(fails_with([&] { const FolderLock lock(folder.path()); }, {"another job"}));
}

TEST(FolderLock, LeavesNoFolderBehindIfNothingWasWritten) {
  const test::TempFolder folder;
  { const FolderLock lock(folder / "a/b/"); }
  EXPECT_TRUE(fs::is_empty(folder.path()));
  {
    const FolderLock lock(folder / "a/b");
    folder.write("a/b/kept", "");
  }
  EXPECT_TRUE(fs::exists(folder / "a/b/kept"));
}

TEST(FolderLock, HoldsALockFileThatItCannotOpenForWriting) {
  // A link stands in for another user's file, since permissions do not stop root.
  const test::TempFolder folder;
  const fs::path path = folder.write("theirs", "");
  fs::create_symlink(path, folder / ".prodrome-lock");
  const int descriptor = ::open(path.c_str(), O_RDONLY);
  const FileHandle handle(descriptor, path);
  const FolderLock lock(folder.path());
  EXPECT_NE(::flock(descriptor, LOCK_EX | LOCK_NB), 0);
}

TEST(FolderLock, RefusesAFolderThatCannotBeMade) {
  const test::TempFolder folder;
  const fs::path file = folder.write("file", "");
  EXPECT_TRUE(fails_with([&] { const FolderLock lock(file / "out"); }, {"cannot make"}));
}

TEST(FoldFile, HoldsExactRowsAndOneLineForFoldsThatAgree) {
  const test::TempFolder folder;
  // The second of four subjects in a pool, each of two windows.
  const TestedSubject subject{
      .name = "b", .first_row = 2, .labels = {Label::neither, Label::preictal}};
  const std::vector<FoldResult> folds = {{.training = {{2, 8}}, .test = {{0, 2}}},
                                         {.training = {{0, 2}, {4, 8}}, .test = {{2, 4}}},
                                         {.training = {{0, 4}, {6, 8}}, .test = {{4, 6}}},
                                         {.training = {{0, 6}}, .test = {{6, 8}}}};
  write_folds(folder.path(), subject, std::vector<std::size_t>{3, 16'777'217}, folds);
  const std::vector<std::int64_t> windows = {3, -1, 16'777'217, 1};
  EXPECT_TRUE(contains(read_file(folder / "b.windows.npy"), {"'<i8'", "(2, 2)"}));
  EXPECT_EQ(read_file(folder / "b.windows.npy").substr(128), bytes_of(std::span(windows)));
  const std::vector<std::int64_t> roles = {0, 1, 0, 2, 1, 2, 4, 0, 2, 1, 1, 2, 0, 2, 2};
  EXPECT_EQ(read_file(folder / "b.roles.npy").substr(128), bytes_of(std::span(roles)));
}

}  // namespace
}  // namespace prodrome

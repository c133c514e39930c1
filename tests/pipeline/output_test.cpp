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

TEST(FoldFile, RowNumbersAreExactHoweverLarge) {
  const test::TempFolder folder;
  Matrix roles(2, 1);
  roles(0, 0) = -1;
  roles(1, 0) = 1;
  const auto written = [&](std::size_t last_row) {
    write_folds(folder / "f.npy", std::vector<std::size_t>{3, last_row}, roles.view());
    return read_file(folder / "f.npy");
  };
  const std::vector<float> narrow = {3, -1, 16'777'216, 1};
  EXPECT_TRUE(contains(written(16'777'216), {"'<f4'", "(2, 2)"}));
  EXPECT_EQ(written(16'777'216).substr(128), bytes_of(std::span(narrow)));
  const std::vector<double> wide = {3, -1, 16'777'217, 1};
  EXPECT_TRUE(contains(written(16'777'217), {"'<f8'", "(2, 2)"}));
  EXPECT_EQ(written(16'777'217).substr(128), bytes_of(std::span(wide)));
}

}  // namespace
}  // namespace prodrome

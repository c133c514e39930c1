// write-manual PROGRAMS OUT writes what the build derives from the programs in a folder.

#include "manual/manual.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/core/log.hpp"
#include "prodrome/pipeline/config_schema.hpp"

int main(int argc, char** argv) {
  using namespace prodrome;
  try {
    if (argc != 3) throw UsageError("two folders are needed", "Run: write-manual PROGRAMS OUT");
    const Manual manual = read_manual(argv[1]);
    const std::filesystem::path out = argv[2];
    std::filesystem::remove_all(out / "man1");  // a command may be gone
    write_file(out / "man1/prodrome.1", man_page(manual));
    for (const CommandHelp& command : manual)
      write_file(out / "man1" / ("prodrome-" + command.name + ".1"), man_page(command));
    write_file(out / "prodrome.bash", bash_completion(manual));
    write_file(out / "config.schema.json", config_schema().pretty());
    write_file(out / "commands.md", markdown_page(manual));
    return 0;
  } catch (const std::exception& error) {
    log_error(error.what());
    return 1;
  }
}

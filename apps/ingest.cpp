#include "common/command.hpp"

int main(int argc, char** argv) {
  using namespace prodrome;
  Command command("ingest", "prodrome ingest --data chb-mit --out manifest");
  command.takes_settings();
  command.takes_data("A dataset's folder, or one recording");
  command.takes_output();
  return command.run(argc, argv, [&] {
    return announce(ingest(command.settings, command.data, command.output),
                    command.output.folder / "manifest.json");
  });
}

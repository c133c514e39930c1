#include "common/command.hpp"

int main(int argc, char** argv) {
  using namespace prodrome;
  Command command("simulate",
                  "prodrome simulate --out cohort --set subjects=4 --set effect=0\n"
                  "`prodrome list simulation` shows the settings.");
  command.takes_settings();
  command.takes_output();
  return command.run(argc, argv, [&] {
    SimulationOptions options;
    options_of(options).read(apply_settings(Json::object(), command.settings));
    simulate_cohort(options, command.output);
    print("Synthetic cohort: " + command.output.folder.string() + "\n");
    return 0;
  });
}

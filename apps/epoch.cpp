#include "common/command.hpp"

int main(int argc, char** argv) {
  using namespace prodrome;
  Command command("epoch",
                  "prodrome epoch forest-2020 --data manifest --edf broadband --out epochs");
  EpochOptions options;
  command.takes_config();
  command.takes_data("A dataset or a manifest");
  command.takes_output();
  command.takes_cache(/*can_plan=*/true);
  command.repeated("--edf", options.edf_signals, "Also write this signal as EDF+, for a viewer");
  std::string alarms;
  command.option("--alarms", alarms,
                 "A run's folder or alarms.csv, whose alarms the EDF+ files show");
  return command.run(argc, argv, [&] {
    options.alarms = alarms;
    return announce(epoch(command.config(), command.data, command.output, options),
                    command.output.folder / "epochs.json");
  });
}

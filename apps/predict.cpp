#include "common/command.hpp"

int main(int argc, char** argv) {
  using namespace prodrome;
  Command command("predict",
                  "prodrome predict trained/models/chb01.json --data new.edf --out scored");
  std::string model;
  command.argument("MODEL", model, "A model file, or the output of train for each subject's own");
  command.takes_settings();
  command.takes_data("Recordings, or features like those that the model was trained on");
  command.takes_output();
  command.takes_cache();
  command.flag("--allow-external", command.data.allow_external,
               "Let the model start its command, if it is an external one");
  return command.run(argc, argv, [&] {
    return announce(predict(model, command.settings, command.data, command.output),
                    command.output.folder / "scores.csv");
  });
}

#include "common/command.hpp"
#include "prodrome/report/text.hpp"

int main(int argc, char** argv) {
  using namespace prodrome;
  Command command("predict",
                  "prodrome predict trained/models/chb01.json --data new.edf --out scored");
  std::string model;
  command.argument("MODEL", model, "A model file, or the output of train for each subject's own");
  command.takes_settings();
  command.takes_data("Recordings, features or a seizure diary, like what the model was trained on");
  command.takes_diary_spans();
  command.option("--at", command.data.at,
                 "Forecast as of this time, `now` or a date, up to which the diary is complete; by "
                 "default its last entry");
  command.takes_output();
  command.takes_cache();
  command.flag("--allow-external", command.data.allow_external,
               "Let the model start its command, if it is an external one");
  return command.run(argc, argv, [&] {
    const Json scores = predict(model, command.settings, command.data, command.output);
    show(outlook_text(scores));
    return announce(scores, command.output.folder / "scores.csv");
  });
}

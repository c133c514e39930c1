#include "common/command.hpp"

int main(int argc, char** argv) {
  using namespace prodrome;
  Command command("train", "prodrome train forest-2020-prospective --data features --out trained");
  command.takes_config();
  command.takes_data(
      "Features, imported or Prodrome's, anything that they are made from, or a diary");
  command.takes_diary_spans();
  command.takes_output();
  command.takes_cache(/*can_plan=*/true);
  return command.run(argc, argv, [&] {
    return announce(train(command.config(), command.data, command.output),
                    command.output.folder / "scores.csv");
  });
}

#include "common/command.hpp"
#include "prodrome/report/text.hpp"

int main(int argc, char** argv) {
  using namespace prodrome;
  Command command(
      "evaluate",
      "prodrome evaluate baseline --data scores.csv --seizures seizures.csv --out scored");
  command.takes_config();
  command.takes_data("A table of subject, time and score, one of alarms, or any stage's output");
  std::string key;
  command.option("--key", key,
                 "The true classes of a competition's clips, if --data is a submission");
  command.takes_context();
  command.takes_output();
  command.takes_cache();
  return command.run(argc, argv, [&] {
    command.data.key = key;
    const Json results = evaluate(command.config(), command.data, command.output);
    show(results_text(results) + "\nResults: ");
    return announce(results, command.output.folder / "results.json");
  });
}

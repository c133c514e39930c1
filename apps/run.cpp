#include "common/command.hpp"
#include "prodrome/report/text.hpp"

int main(int argc, char** argv) {
  using namespace prodrome;
  Command command("run",
                  "prodrome run forest-2020 --data chb-mit --subject chb01 --out runs/forest");
  command.takes_config();
  command.takes_data("A dataset, imported features, or any stage's output");
  command.takes_output();
  command.takes_cache(/*can_plan=*/true);
  return command.run(argc, argv, [&] {
    const Json results = run_experiment(command.config(), command.data, command.output);
    if (command.output.dry_run) return announce(results, {});
    print(results_text(results) + "\nResults: ");
    return announce(results, command.output.folder / "results.json");
  });
}

#include "prodrome/pipeline/sweep.hpp"

#include "common/command.hpp"
#include "prodrome/report/text.hpp"

int main(int argc, char** argv) {
  using namespace prodrome;
  Command command("sweep",
                  "prodrome sweep baseline --data chb-mit --out grid \\\n    --grid "
                  "alarms.threshold=0.1:0.9:0.05 --grid scoring.sop=10min,30min");
  command.takes_config();
  command.takes_data("A dataset, imported features, a diary, scores, or any stage's output");
  command.takes_context();
  command.takes_output();
  command.takes_cache();
  std::vector<std::string> axes;
  std::string criterion = "gain";
  command.repeated("--grid", axes,
                   "Values to try: key.path=a,b,c or key.path=first:last:step or a JSON list");
  command.option("--choose", criterion, "What makes a setting the best; by default gain",
                 criterion_names());
  return command.run(argc, argv, [&] {
    SweepOptions options{{}, criterion_named(criterion)};
    for (const std::string& axis : axes) options.grid.push_back(GridAxis::parse(axis));
    const Json document = sweep(command.config(), command.data, command.output, options);
    show(sweep_text(document) + "\nResults: ");
    return announce(document, command.output.folder / "sweep.json");
  });
}

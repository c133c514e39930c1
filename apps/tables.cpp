#include "prodrome/pipeline/tables.hpp"

#include "common/command.hpp"

int main(int argc, char** argv) {
  using namespace prodrome;
  Command command("tables",
                  "prodrome tables scripts/papers/forest-2020.json --data chb-mit --out forest");
  std::string recipe;
  TableOptions options;
  bool no_twins = false;
  bool estimate = false;
  bool as_json = false;
  std::string job;
  command.argument("RECIPE", recipe, "A JSON file that says which experiments make which tables");
  command.takes_settings();
  command.takes_data("A dataset or a manifest");
  command.takes_context(/*takes_alarms=*/false);
  command.takes_output();
  command.takes_cache();
  command.repeated("--table", options.names, "Write only this table");
  command.flag("--small", options.small, "Use the recipe's smaller grids");
  command.flag("--no-twins", no_twins, "Skip the prospective twins");
  command.flag("--dry-run", estimate, "Only print an estimate of the time, memory and disk");
  command.flag("--json", as_json, "With --dry-run, print it as JSON, with its jobs");
  command.option("--job", job, "Only do this one of those jobs, to fill the cache");
  return command.run(argc, argv, [&] {
    options.recipe = recipe;
    options.settings = command.settings;
    options.twins = !no_twins;
    if (as_json && !estimate) throw UsageError("--json", "it goes with --dry-run", "Add that.");
    if (!job.empty() && !estimate) {
      do_tables_job(job, options, command.data, command.output);
      return 0;
    }
    const Json plan = tables_plan(options, command.data, command.output);
    as_json ? print(plan.pretty()) : show(describe_tables_plan(plan));
    if (estimate) return 0;
    const Json document = write_tables(options, command.data, command.output, plan);
    for (const Json& table : document.at("tables").items()) {
      print((command.output.folder / table.get<std::string>("name")).string() + ".{csv,md,tex}\n");
    }
    print((command.output.folder / "index.html").string() + "\n");
    return status_of(document);
  });
}

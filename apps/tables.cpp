#include "prodrome/pipeline/tables.hpp"

#include "common/command.hpp"

int main(int argc, char** argv) {
  using namespace prodrome;
  Command command("tables",
                  "prodrome tables scripts/papers/forest-2020.json --data chb-mit --out forest");
  std::string recipe;
  TableOptions options;
  bool estimate = false;
  command.argument("RECIPE", recipe, "A JSON file that says which experiments make which tables");
  command.takes_settings();
  command.takes_data("A dataset or a manifest");
  command.takes_output();
  command.takes_cache();
  command.repeated("--table", options.names, "Write only this table");
  command.flag("--small", options.small, "Use the recipe's smaller grids");
  command.flag("--dry-run", estimate, "Only print the tables and an estimate of the time");
  return command.run(argc, argv, [&] {
    options.recipe = recipe;
    options.settings = command.settings;
    print(plan_tables(options, command.data));
    if (estimate) return 0;
    const Json document = write_tables(options, command.data, command.output);
    for (const Json& table : document.at("tables").items()) {
      print((command.output.folder / table.get<std::string>("name")).string() + ".{csv,md,tex}\n");
    }
    return status_of(document);
  });
}

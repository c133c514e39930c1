#include <optional>

#include "common/command.hpp"
#include "prodrome/core/log.hpp"
#include "prodrome/report/text.hpp"

int main(int argc, char** argv) {
  using namespace prodrome;
  Command command("run",
                  "prodrome run forest-2020 --data chb-mit --subject chb01 --out runs/forest");
  command.takes_config();
  command.takes_data("A dataset, imported features, a seizure diary, or any stage's output");
  command.takes_context();
  command.takes_output();
  command.takes_cache(/*can_plan=*/true);
  return command.run(argc, argv, [&] {
    const std::filesystem::path& folder = command.output.folder;
    std::optional<int> status;
    const auto show_results = [&](const Json& results) {
      if (!command.output.dry_run) show(results_text(results) + "\nResults: ");
      status = announce(results, command.output.dry_run ? "" : folder / "results.json");
    };
    try {
      run_and_report(command.config(), command.data, command.output, show_results);
    } catch (const std::exception& error) {
      if (!status) throw;
      log_error(std::string("the results are complete, but there is no report of them: ") +
                error.what());
      return kExitFailure;
    }
    if (!command.output.dry_run) print("Report: " + (folder / "report.html").string() + "\n");
    return status.value_or(kExitFailure);
  });
}

#include "common/command.hpp"
#include "prodrome/core/log.hpp"
#include "prodrome/core/terminal.hpp"
#include "prodrome/report/text.hpp"

int main(int argc, char** argv) {
  using namespace prodrome;
  Command command("report", "prodrome report runs/forest runs/svm --out compared");
  std::vector<std::string> runs;
  std::vector<std::string> data;
  command.arguments("RUN", runs,
                    "The output of run or evaluate; later ones are compared with the first");
  command.repeated("--data", data,
                   "Where a run's scores or alarms, scored spans, seizure table, features or audit "
                   "are, if they are not found");
  command.takes_output();
  return command.run(argc, argv, [&] {
    const Json document =
        report({{runs.begin(), runs.end()}, {data.begin(), data.end()}}, command.output);
    // A script reads the page's path, and nothing else, from standard output.
    if (runs.size() > 1) (layout_width() ? show : log_info)(report_text(document));
    print((command.output.folder / "report.html").string() + "\n");
    return 0;
  });
}

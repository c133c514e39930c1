#include "common/command.hpp"
#include "prodrome/report/text.hpp"

int main(int argc, char** argv) {
  using namespace prodrome;
  Command command("cohort", "prodrome cohort forest-2020 --data chb-mit");
  bool json = false;
  command.takes_config();
  command.takes_data("A dataset, a manifest, epochs, features or a seizure diary");
  command.takes_diary_spans();
  command.flag("--json", json, "Print JSON, which also lists every seizure and file that is used");
  return command.run(argc, argv, [&] {
    const Json cohort = describe_cohort(command.config(), command.data);
    json ? print(cohort.pretty()) : show(cohort_text(cohort));
    return status_of(cohort);
  });
}

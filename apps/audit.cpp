#include "prodrome/pipeline/audit.hpp"

#include "common/command.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/report/text.hpp"

int main(int argc, char** argv) {
  using namespace prodrome;
  Command command("audit",
                  "prodrome audit baseline --data chb-mit --subject chb01 --out runs/baseline");
  command.takes_config();
  command.takes_data("A dataset, a manifest, epochs, features, or scores");
  command.takes_context();
  command.takes_output();
  command.takes_cache();
  std::string draws = std::to_string(AuditOptions().draws);
  command.option("--draws", draws,
                 "How many sets of invented onsets to retrain on; by default " + draws);
  return command.run(argc, argv, [&] {
    const auto count = parse_integer(draws).value_or(-1);
    if (count < 0 || count > 10000)
      throw UsageError("--draws " + draws, "it is not a count up to 10000", "Try 5.");
    const Json document =
        audit(command.config(), command.data, command.output, {static_cast<int>(count)});
    show(audit_text(document) + "\nAudit: ");
    return announce(document, command.output.folder / "audit.json");
  });
}

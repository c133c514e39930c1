#include <fmt/core.h>

#include <algorithm>

#include "prodrome/core/text.hpp"
#include "report/audit/audit.hpp"

namespace prodrome {

std::vector<std::vector<std::string>> audit_table(const std::vector<SubjectAudit>& audits,
                                                  const std::string& undefined) {
  const auto cell = [&](Metric auc) { return auc ? fmt::format("{:.2f}", *auc) : undefined; };
  const auto of_rival = [&](const std::optional<Rival>& rival) {
    return cell(rival ? rival->window_auc : std::nullopt);
  };
  std::vector<std::vector<std::string>> rows = {{"subject", "concerns", "own", "shuffled",
                                                 "one out", "prospective", "invented", "clock",
                                                 "diary"}};
  for (const SubjectAudit& audit : audits) {
    std::vector<std::string> concerns;
    for (const AuditFinding& finding : audit.findings) {
      if (finding.concern == true) concerns.push_back(finding.check);
    }
    const AuditMeasures m = audit.measures.value_or(AuditMeasures());
    const std::vector<double>& invented = m.invented_onsets.window_auc[m.nearest_protocol()];
    rows.push_back({audit.subject, concerns.empty() ? "none" : join(concerns),
                    cell(m.result().auc()), cell(m.protocols.shuffled.auc()),
                    cell(m.protocols.leave_one_seizure_out.auc()),
                    cell(m.protocols.prospective.auc()),
                    invented.empty()
                        ? undefined
                        : cell(std::ranges::min(invented)) + "-" + cell(std::ranges::max(invented)),
                    of_rival(m.time_of_day), of_rival(m.time_since_seizure)});
  }
  return rows;
}

}  // namespace prodrome

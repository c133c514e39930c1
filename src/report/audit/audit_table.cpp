#include <fmt/core.h>

#include <algorithm>

#include "prodrome/core/text.hpp"
#include "report/audit/audit.hpp"
#include "report/wording.hpp"

namespace prodrome {
namespace {

/// The p of that test in the result itself.
Metric p_of(const AuditMeasures& measures, std::string_view name) {
  const std::optional<ProtocolMetrics>& metrics = measures.result().metrics;
  if (!metrics || !metrics->chance_tests) return std::nullopt;
  const auto test = std::ranges::find(*metrics->chance_tests, name, &ChanceTest::test);
  return test == metrics->chance_tests->end() ? std::nullopt : test->p;
}

bool has_rivals(const SubjectAudit& audit) {
  return audit.measures && (audit.measures->time_of_day || audit.measures->time_since_seizure);
}

}  // namespace

std::vector<std::vector<std::string>> audit_table(const std::vector<SubjectAudit>& audits,
                                                  const std::string& undefined) {
  const auto cell = [&](Metric auc) { return auc ? fmt::format("{:.2f}", *auc) : undefined; };
  const auto of_rival = [&](const std::optional<Rival>& rival) {
    return cell(rival ? rival->window_auc : std::nullopt);
  };
  const bool shows_rivals = std::ranges::any_of(audits, has_rivals);
  std::vector<std::vector<std::string>> rows = {
      {"subject", "concerns", "own", "shuffled", "one out", "prospective", "invented"}};
  if (shows_rivals) {
    rows[0].insert(rows[0].end(), {"clock AUC", "diary AUC"});
  } else {
    rows[0].insert(rows[0].end(), {"p clock", "p diary", "p baseline"});
  }
  for (const SubjectAudit& audit : audits) {
    std::vector<std::string> concerns;
    for (const AuditFinding& finding : audit.findings) {
      if (finding.concern == true) concerns.push_back(finding.check);
    }
    const AuditMeasures m = audit.measures.value_or(AuditMeasures());
    const std::vector<double>& invented = m.invented_onsets.window_auc[m.nearest_protocol()];
    rows.push_back(
        {audit.subject, concerns.empty() ? "none" : join(concerns), cell(m.result().auc()),
         cell(m.protocols.shuffled.auc()), cell(m.protocols.leave_one_seizure_out.auc()),
         cell(m.protocols.prospective.auc()),
         invented.empty()
             ? undefined
             : cell(std::ranges::min(invented)) + "-" + cell(std::ranges::max(invented))});
    std::vector<std::string>& row = rows.back();
    if (shows_rivals) {
      row.insert(row.end(), {of_rival(m.time_of_day), of_rival(m.time_since_seizure)});
      continue;
    }
    for (const char* test : {"time_of_day", "time_since_seizure", "baseline"}) {
      const Metric p = p_of(m, test);
      row.push_back(p ? p_text(*p) : undefined);
    }
  }
  return rows;
}

}  // namespace prodrome

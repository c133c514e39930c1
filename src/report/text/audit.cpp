#include "report/audit/audit.hpp"
#include "prodrome/report/text.hpp"
#include "report/text/layout.hpp"

namespace prodrome {
using namespace terminal;

std::string audit_text(const Json& audit) {
  const auto typed = from_json<Audit>(audit);
  std::vector<Row> rows = audit_table(typed.subjects, "-");
  for (Row& row : rows) row.erase(row.begin() + 1);
  std::string text = synthetic_banner(typed) +
                     (typed.verdict ? wrapped(typed.verdict->text) + "\n" : "") +
                     "Window AUCs, and p-values against chance:\n" + aligned(rows) + "\n";
  for (const SubjectAudit& subject : typed.subjects) {
    text += printable(subject.subject + ": " + subject.verdict) + "\n";
    for (const AuditFinding& finding : subject.findings)
      text += (finding.concern == true ? "  ! " : "  - ") + printable(finding.text) + "\n";
    text += '\n';
  }
  return text + "! marks a concern about this result.\n" + caveats_text(typed);
}

}  // namespace prodrome

#include "report/audit/audit.hpp"
#include "prodrome/report/text.hpp"
#include "report/text/layout.hpp"

namespace prodrome {
using namespace terminal;

std::string audit_text(const Json& audit) {
  const auto typed = from_json<Audit>(audit);
  std::string text = synthetic_banner(typed);
  for (const SubjectAudit& subject : typed.subjects) {
    text += printable(subject.subject + ": " + subject.verdict) + "\n";
    for (const AuditFinding& finding : subject.findings)
      text += (finding.concern == true ? "  ! " : "  - ") + printable(finding.text) + "\n";
    text += '\n';
  }
  return text + "! marks a concern.\n" + caveats_text(typed);
}

}  // namespace prodrome

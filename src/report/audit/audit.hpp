// audit.json as structs. docs/audit.md defines the measures.
#pragma once

#include "prodrome/validation/controls.hpp"
#include "report/results.hpp"

namespace prodrome {

/// The metrics under one protocol.
struct ProtocolMetrics : Metrics {
  double window_seconds = 0;
  std::vector<std::string> flags;
  Metric p_if_all_predicted;
};

/// Its metrics, or why there are none.
struct ProtocolResult {
  std::optional<ProtocolMetrics> metrics;
  std::string not_evaluated;

  [[nodiscard]] Metric auc() const { return metrics ? metrics->window_auc : std::nullopt; }
  [[nodiscard]] Json json() const;
  void read(const Json& json);
};

/// Why an audit of scores alone has no metrics under any protocol.
inline constexpr const char* kOnlyScores = "there are only scores, so nothing could be retrained";

/// The protocols that an audit tries.
enum class AuditProtocol : std::uint8_t { shuffled, leave_one_seizure_out, prospective };

/// Something under each of them.
template <class T>
struct ByProtocol {
  T shuffled;
  T leave_one_seizure_out;
  T prospective;

  const T& operator[](AuditProtocol protocol) const {
    return protocol == AuditProtocol::shuffled      ? shuffled
           : protocol == AuditProtocol::prospective ? prospective
                                                    : leave_one_seizure_out;
  }
};

template <class T>
const Fields<ByProtocol<T>>& fields_of(Of<ByProtocol<T>>) {
  using S = ByProtocol<T>;
  static const Fields<S> fields = {{&S::shuffled, {"shuffled"}},
                                   {&S::leave_one_seizure_out, {"leave_one_seizure_out"}},
                                   {&S::prospective, {"prospective"}}};
  return fields;
}

struct InventedOnsets {
  std::size_t onsets = 0;
  /// One for each draw that could be tested.
  ByProtocol<std::vector<double>> window_auc;
};

/// A predictor that never sees the signal, as audits of earlier releases trained it.
struct Rival {
  Metric window_auc;
};

struct Boundaries {
  std::size_t stretches = 0;
  bool classes_apart = false;
  std::vector<BoundaryCue> cues;
};

struct AuditMeasures {
  ByProtocol<ProtocolResult> protocols;
  InventedOnsets invented_onsets;
  bool has_clock = true;
  /// Only in audits of earlier releases.
  std::optional<Rival> time_of_day;
  std::optional<Rival> time_since_seizure;
  Boundaries boundaries;
  /// The result that the config itself gives, and its `validation.type` where that is known.
  std::optional<ProtocolResult> own;
  std::optional<std::string> own_protocol;

  /// Measures without a result of their own are about the prospective one.
  [[nodiscard]] const ProtocolResult& result() const { return own ? *own : protocols.prospective; }
  /// The one that lets through the same kind of leak as the result's.
  [[nodiscard]] AuditProtocol nearest_protocol() const;
};

struct AuditFinding {
  std::string check;
  /// Whether it casts doubt on the config's own result. Undefined where it could not be made.
  std::optional<bool> concern;
  std::string text;
};

struct SubjectAudit {
  std::string subject;
  std::string verdict;
  std::vector<AuditFinding> findings;
  std::optional<AuditMeasures> measures;
};

struct Audit : Caveats {
  std::vector<SubjectAudit> subjects;
  std::optional<Verdict> verdict;
};

const Fields<ProtocolMetrics>& fields_of(Of<ProtocolMetrics>);
const Fields<InventedOnsets>& fields_of(Of<InventedOnsets>);
const Fields<Rival>& fields_of(Of<Rival>);
const Fields<BoundaryCue>& fields_of(Of<BoundaryCue>);
const Fields<Boundaries>& fields_of(Of<Boundaries>);
const Fields<AuditMeasures>& fields_of(Of<AuditMeasures>);
const Fields<AuditFinding>& fields_of(Of<AuditFinding>);
const Fields<SubjectAudit>& fields_of(Of<SubjectAudit>);
const Fields<Audit>& fields_of(Of<Audit>);

/// The measures, with what they mean in plain sentences.
SubjectAudit word_measures(const std::string& subject, const AuditMeasures& measures);

/// A head, and a row for each subject. The first two columns are its name and its concerns.
std::vector<std::vector<std::string>> audit_table(const std::vector<SubjectAudit>& audits,
                                                  const std::string& undefined);

}  // namespace prodrome

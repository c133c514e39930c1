#include "report/audit/audit.hpp"

namespace prodrome {

Json ProtocolResult::json() const {
  return metrics ? to_json(*metrics, kInSubject) : Json::object({{"not_evaluated", not_evaluated}});
}

void ProtocolResult::read(const Json& json) {
  not_evaluated = json.get_optional<std::string>("not_evaluated").value_or("");
  if (not_evaluated.empty()) metrics = from_json<ProtocolMetrics>(json, kInSubject);
}

AuditProtocol AuditMeasures::nearest_protocol() const {
  const std::string type = own_protocol.value_or("prospective");
  if (type == "shuffled") return AuditProtocol::shuffled;
  return type == "prospective" || type == "holdout" ? AuditProtocol::prospective
                                                    : AuditProtocol::leave_one_seizure_out;
}

const Fields<ProtocolMetrics>& fields_of(Of<ProtocolMetrics>) {
  using S = ProtocolMetrics;
  static const Fields<S> fields =
      around<Metrics, S>({}, {
                                 {&S::window_seconds, {"window_seconds"}},
                                 {&S::flags, {"flags"}},
                                 {&S::p_if_all_predicted, {"p_if_all_predicted"}},
                             });
  return fields;
}

const Fields<InventedOnsets>& fields_of(Of<InventedOnsets>) {
  using S = InventedOnsets;
  static const Fields<S> fields = {
      {&S::onsets, {"onsets"}},
      {&S::window_auc, {"window_auc"}},
  };
  return fields;
}

const Fields<Rival>& fields_of(Of<Rival>) {
  using S = Rival;
  static const Fields<S> fields = {
      {&S::window_auc, {"window_auc"}},
  };
  return fields;
}

const Fields<BoundaryCue>& fields_of(Of<BoundaryCue>) {
  using S = BoundaryCue;
  static const Fields<S> fields = {
      {&S::name, {"cue"}},
      {&S::mean_rank, {"mean_rank"}},
      {&S::p, {"p"}},
  };
  return fields;
}

const Fields<Boundaries>& fields_of(Of<Boundaries>) {
  using S = Boundaries;
  static const Fields<S> fields = {
      {&S::stretches, {"stretches"}},
      {&S::classes_apart, {"classes_apart"}},
      {&S::cues, {"cues"}},
  };
  return fields;
}

const Fields<AuditMeasures>& fields_of(Of<AuditMeasures>) {
  using S = AuditMeasures;
  static const Fields<S> fields = {
      {&S::protocols, {"protocols"}},
      {&S::invented_onsets, {"invented_onsets"}},
      {&S::has_clock, {"has_clock"}},
      {&S::time_of_day, {.key = "time_of_day", .omit_if_null = true}},
      {&S::time_since_seizure, {.key = "time_since_seizure", .omit_if_null = true}},
      {&S::boundaries, {"boundaries"}},
      {&S::own, {"own"}},
      {&S::own_protocol, {"own_protocol"}},
  };
  return fields;
}

const Fields<AuditFinding>& fields_of(Of<AuditFinding>) {
  using S = AuditFinding;
  static const Fields<S> fields = {
      {&S::check, {"check"}},
      {&S::concern, {"concern"}},
      {&S::text, {"text"}},
  };
  return fields;
}

const Fields<SubjectAudit>& fields_of(Of<SubjectAudit>) {
  using S = SubjectAudit;
  static const Fields<S> fields = {
      {&S::subject, {"subject"}},
      {&S::verdict, {"verdict"}},
      {&S::findings, {"findings"}},
      {&S::measures, {"measures"}},
  };
  return fields;
}

const Fields<Audit>& fields_of(Of<Audit>) {
  using S = Audit;
  static const Fields<S> fields = around<Caveats, S>({}, {
                                                             {&S::subjects, {"subjects"}},
                                                             {&S::verdict, {"verdict"}},
                                                         });
  return fields;
}

}  // namespace prodrome

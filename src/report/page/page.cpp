#include "report/page/page.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "prodrome/core/parallel.hpp"
#include "prodrome/core/text.hpp"
#include "report/figures/figures.hpp"
#include "report/page/html.hpp"
#include "report/page/methods.hpp"
#include "report/page/page_tables.hpp"
#include "report/page/remarks.hpp"
#include "report/page/table_files.hpp"
#include "report/wording.hpp"

namespace prodrome {
namespace {

constexpr std::string_view kNote = R"(p class="note")";

/// Part of a file name that is safe in any file system, link and \includegraphics.
std::string slug(std::string_view name) {
  std::string text = to_lower(name.substr(0, 48));
  std::ranges::replace_if(
      text, [](char c) { return (c < 'a' || c > 'z') && (c < '0' || c > '9'); }, '_');
  return text;
}

class Page {
 public:
  explicit Page(const std::vector<RunContent>& runs)
      : runs_(runs), several_(runs.size() > 1), tests_(paired_tests(runs)) {}

  Report compose() && {
    std::vector<std::string> names;
    names.reserve(runs_.size());
    for (const RunContent& run : runs_) names.push_back(run.name);
    const std::string title = "Seizure prediction: " + listed(names, 4);
    add_banner();
    html_.element("h1", title);
    add_verdicts();
    add_results();
    add_other_explanations();
    add_comparison();
    add_subjects();
    section("Prediction times", "prediction-times");
    if (!add_figures("", prediction_time_figure(runs_)))
      html_.element("p", "There is no true alarm of a fixed length to show.");
    add_left_out();
    add_audits();
    add_methods();
    return {html_.page(title), std::move(files_), summary()};
  }

 private:
  void section(std::string_view title, std::string_view id) {
    html_.element(fmt::format("h2 id=\"{}\"", id), title);
  }

  void name_run(const RunContent& run) {
    if (several_) html_.element("h3", run.name);
  }

  [[nodiscard]] std::string label_of(const std::string& subject, const RunContent& run) const {
    return several_ ? subject + ", " + run.name : subject;
  }

  [[nodiscard]] bool has_audit() const {
    return std::ranges::any_of(runs_, [](const RunContent& run) { return !run.audit.empty(); });
  }

  bool add_figures(const std::string& prefix, std::vector<Figure> figures) {
    for (Figure& figure : figures) {
      std::string name = fmt::format("figures/{}{}.svg", prefix, figure.kind);
      for (int number = 2; !taken_.insert(name).second; ++number)
        name = fmt::format("figures/{}{}-{}.svg", prefix, figure.kind, number);
      html_.figure(figure.svg, figure.caption, name);
      files_.push_back({name, std::move(figure.svg)});
      files_.push_back({name.insert(name.find('/'), "/untitled"), std::move(figure.untitled_svg)});
    }
    return !figures.empty();
  }

  void add_table(const PageTable& table, const std::string& name) {
    html_.table(table.rows, table.text_columns, table.total_rows);
    html_.element(kNote, table.note);
    html_.open(R"(p class="files")");
    for (ReportFile& file : table_files(table, name, runs_)) {
      html_.link(file.name, file.name);
      files_.push_back(std::move(file));
    }
    html_.close();
  }

  void add_banner() {
    std::vector<std::string> simulated;
    for (const RunContent& run : runs_) {
      if (run.synthetic) simulated.push_back(run.name);
    }
    if (simulated.empty()) return;
    html_.element(R"(div class="synthetic")",
                  fmt::format("SIMULATED DATA{}: these figures say nothing about real seizures.",
                              simulated.size() < runs_.size() ? " in " + listed(simulated) : ""));
  }

  void add_verdicts() {
    html_.open(R"(div class="verdicts")");
    for (const RunContent& run : runs_) {
      const bool in_doubt = !run.flags.empty() || !audit_concerns(run).empty();
      html_.open(in_doubt ? R"(div class="verdict flagged")" : R"(div class="verdict")");
      name_run(run);
      const std::string verdict = run.results.verdict().text;
      html_.element(R"(p class="headline")", verdict);
      // The verdicts of earlier releases only name their flags.
      std::vector<std::string> flags;
      for (const Flag flag : run.flags) {
        if (verdict.find(flag_meaning(flag)) == std::string::npos)
          flags.push_back(fmt::format("{}: {}.", flag_name(flag), flag_meaning(flag)));
      }
      html_.list(flags);
      html_.element("p", join(remarks_on(run), " ") + (run.flags.empty() ? " Flags: none." : ""));
      for (const std::string& note : run.absent) html_.element(kNote, note);
      html_.close();
    }
    html_.close();
    html_.open("nav");
    html_.link("#results", "Results");
    if (has_other_explanations()) html_.link("#explanations", "Other explanations");
    if (several_) html_.link("#comparison", "Comparison");
    html_.link("#subjects", "Subjects");
    html_.link("#prediction-times", "Prediction times");
    html_.link("#left-out", "Left out");
    if (has_audit()) html_.link("#audit", "Audit");
    html_.link("#methods", "Methods");
    html_.close();
  }

  void add_results() {
    section("Results", "results");
    add_table(result_rows(runs_), "results");
    if (const PageTable table = per_window_rows(runs_); table.rows.size() > 1) {
      html_.element("h3", "Counted per window");
      add_table(table, "per-window");
    }
    if (const PageTable table = forecast_rows(runs_); table.rows.size() > 1) {
      html_.element("h3", "As forecasts");
      add_table(table, "forecast");
    }
    add_figures("", cohort_figure(runs_));
    add_figures("", warning_figure(runs_));
    for (const RunContent& run : runs_) {
      if (!run.pool) continue;
      add_figures(several_ ? slug(run.name) + "-" : "",
                  importance_figure({run, *run.pool, 0, label_of("All subjects", run)}));
    }
  }

  /// Results of earlier releases have neither the single tests nor the states.
  [[nodiscard]] bool has_other_explanations() const {
    return chance_test_rows(runs_).rows.size() > 1 ||
           state_rows(runs_, kByContext).rows.size() > 1 ||
           state_rows(runs_, kByTimeSinceStart).rows.size() > 1;
  }

  void add_other_explanations() {
    if (!has_other_explanations()) return;
    section("What else could explain it", "explanations");
    if (const PageTable table = chance_test_rows(runs_); table.rows.size() > 1)
      add_table(table, "chance-tests");
    for (const Breakdown& breakdown : {kByContext, kByTimeSinceStart}) {
      const PageTable table = state_rows(runs_, breakdown);
      if (table.rows.size() == 1) continue;
      html_.element("h3", breakdown.title);
      add_table(table, std::string(breakdown.name));
      add_figures("", state_figure(runs_, breakdown));
    }
  }

  void add_comparison() {
    if (!several_) return;
    section("Comparison with " + runs_[0].name, "comparison");
    for (const std::string& warning : comparison_warnings(runs_))
      html_.element(R"(p class="warning")", warning);
    add_table(paired_test_rows(runs_[0].name, tests_), "paired-tests");
  }

  /// Each with the start of its files' names.
  [[nodiscard]] std::vector<std::pair<std::string, std::vector<Figure>>> figures_of(
      const std::string& name) const {
    std::vector<Case> cases;
    for (std::size_t r = 0; r < runs_.size(); ++r) {
      if (const SubjectContent* subject = runs_[r].find(name))
        cases.push_back({runs_[r], *subject, r, label_of(name, runs_[r])});
    }
    std::vector<std::pair<std::string, std::vector<Figure>>> all;
    const auto draw = [&](const auto& figure) {
      for (const Case& shown : cases)
        all.emplace_back(slug(name) + "-" + (several_ ? slug(shown.run.name) + "-" : ""),
                         figure(shown));
    };
    draw(timeline_figure);
    draw(close_up_figures);
    all.emplace_back(slug(name) + "-", curve_figure(cases, several_));
    draw(importance_figure);
    draw(feature_map_figure);
    return all;
  }

  void add_subjects() {
    const std::vector<std::string> names = subject_names(runs_);
    section("Subjects", "subjects");
    html_.open("nav");
    for (std::size_t s = 0; names.size() > 1 && s < names.size(); ++s)
      html_.link(fmt::format("#subject-{}", s + 1), names[s]);
    html_.close();
    std::vector<decltype(figures_of(""))> drawn(names.size());
    parallel_for(names.size(), [&](std::size_t s) { drawn[s] = figures_of(names[s]); });
    for (std::size_t s = 0; s < names.size(); ++s) {
      html_.element(fmt::format("h3 id=\"subject-{}\"", s + 1), names[s]);
      for (auto& [prefix, figures] : drawn[s]) add_figures(prefix, std::move(figures));
    }
  }

  void add_left_out() {
    section("What was left out", "left-out");
    for (const RunContent& run : runs_) {
      name_run(run);
      const PageTable table = left_out_rows(run);
      if (table.rows.size() > 1) {
        html_.table(table.rows, table.text_columns);
      } else {
        html_.element("p", "The results list no subject, recording or lead seizure as left out.");
      }
      html_.list(run.results.notes);
    }
  }

  void add_audits() {
    if (has_audit()) section("Audit", "audit");
    for (const RunContent& run : runs_) {
      if (run.audit.empty()) continue;
      name_run(run);
      const std::string prefix = several_ ? slug(run.name) + "-" : "";
      add_table(audit_rows(run), prefix + "audit");
      add_figures(prefix, audit_figure(run));
      for (const SubjectAudit& audit : run.audit) {
        std::vector<std::string> lines = {audit.verdict};
        for (const auto& [check, concern, text] : audit.findings)
          lines.push_back((!concern ? "Undecided: " : *concern ? "Concern: " : "") + text);
        html_.open("details");
        html_.element("summary", "The findings on " + audit.subject + ", in words");
        html_.list(lines);
        html_.close();
      }
    }
  }

  void add_methods() {
    section("Methods", "methods");
    for (const RunContent& run : runs_) {
      name_run(run);
      html_.element("p", methods_paragraph(run));
      html_.open("details");
      html_.element("summary", "The resolved config");
      html_.element("pre", run.results.config.pretty());
      html_.close();
      html_.element(kNote,
                    "Made from the results.json whose XXH3-128 hash is " + run.results_hash + ".");
    }
  }

  [[nodiscard]] Json summary() const {
    const auto of_run = [](const RunContent& run) {
      return Json::object({{"name", run.name},
                           {"results_hash", run.results_hash},
                           {"flags", run.flags.names()},
                           {"synthetic", run.synthetic},
                           {"verdict", run.results.verdict().text},
                           {"chance", run.results.verdict().chance},
                           {"absent", run.absent}});
    };
    const auto of_test = [](const PairedTest& paired) {
      return Json::object({{"run", paired.run},
                           {"measure", paired.measure},
                           {"subjects", paired.subjects},
                           {"higher", paired.test.higher},
                           {"lower", paired.test.lower},
                           {"p", paired.test.p},
                           {"p_holm", paired.p_holm}});
    };
    return Json::object({{"runs", Json::array_of(runs_, of_run)},
                         {"paired_tests", Json::array_of(tests_, of_test)},
                         {"table", result_rows(runs_).rows}});
  }

  const std::vector<RunContent>& runs_;
  bool several_;
  std::vector<PairedTest> tests_;
  Html html_;
  std::vector<ReportFile> files_;
  std::set<std::string> taken_;
};

}  // namespace

Report compose_report(const std::vector<RunContent>& runs) { return Page(runs).compose(); }

}  // namespace prodrome

#include "report/page/page.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "prodrome/core/parallel.hpp"
#include "prodrome/core/text.hpp"
#include "report/cycles/section.hpp"
#include "report/figures/figures.hpp"
#include "report/page/html.hpp"
#include "report/page/methods.hpp"
#include "report/page/outline.hpp"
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
      : runs_(runs), several_(runs.size() > 1), outline_(outline_of(runs)) {}

  Report compose() && {
    std::vector<std::string> names;
    names.reserve(runs_.size());
    for (const RunContent& run : runs_) names.push_back(run.name);
    const std::string title = outline_.title + ": " + listed(names, 4);
    add_banner();
    html_.element("h1", title);
    add_verdicts();
    add_sections(outline_.before_subjects);
    add_cycles();
    add_subjects();
    add_sections(outline_.after_subjects);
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

  [[nodiscard]] std::string prefix_of(const RunContent& run) const {
    return several_ ? slug(run.name) + "-" : "";
  }

  [[nodiscard]] bool has_audit() const {
    return std::ranges::any_of(runs_, [](const RunContent& run) { return !run.audit.empty(); });
  }

  /// With a `link_text`, the page only links to their files.
  void add_figures(const std::string& prefix, std::vector<Figure> figures,
                   const std::string& link_text = "") {
    for (Figure& figure : figures) {
      std::string name = fmt::format("figures/{}{}.svg", prefix, figure.kind);
      for (int number = 2; !taken_.insert(name).second; ++number)
        name = fmt::format("figures/{}{}-{}.svg", prefix, figure.kind, number);
      if (link_text.empty()) {
        html_.figure(figure.svg, figure.caption, name);
      } else {
        html_.link(name, link_text);
      }
      files_.push_back({name, std::move(figure.svg)});
      files_.push_back({name.insert(name.find('/'), "/untitled"), std::move(figure.untitled_svg)});
    }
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
    for (const PageSection& each : outline_.before_subjects) html_.link("#" + each.id, each.brief);
    if (has_cycles(runs_)) html_.link("#cycles", "Cycles");
    html_.link("#subjects", "Subjects");
    for (const PageSection& each : outline_.after_subjects) html_.link("#" + each.id, each.brief);
    html_.link("#left-out", "Left out");
    if (has_audit()) html_.link("#audit", "Audit");
    html_.link("#methods", "Methods");
    html_.close();
  }

  /// `prefix` starts the names of its figures.
  void add_part(PagePart& part, const std::string& prefix = {}) {
    if (!part.heading.empty()) html_.element("h3", part.heading);
    for (const std::string& warning : part.warnings) html_.element(R"(p class="warning")", warning);
    if (!part.text.empty()) html_.element("p", part.text);
    if (part.table) add_table(*part.table, part.table_name);
    add_figures(part.run != nullptr ? prefix + prefix_of(*part.run) : prefix,
                std::move(part.figures));
  }

  void add_sections(std::vector<PageSection>& sections) {
    for (PageSection& each : sections) {
      section(each.title, each.id);
      for (PagePart& part : each.parts) add_part(part);
    }
  }

  void add_cycles() {
    if (!has_cycles(runs_)) return;
    CycleSection cycles = cycle_section(runs_);
    section("Cycles", "cycles");
    html_.element("p", cycles.introduction);
    add_table(cycles.table, "strongest-cycles");
    html_.list(cycles.notes);
    for (const auto& [label, figure] : cycles.shown) add_figures(slug(label) + "-", {figure});
    html_.open(R"(p class="files")");
    html_.link(cycles.periods.name, cycles.periods.name);
    for (const auto& [label, figure] : cycles.linked)
      add_figures(slug(label) + "-", {figure}, label);
    html_.close();
    files_.push_back(std::move(cycles.periods));
  }

  void add_subjects() {
    const std::vector<std::string> names = subject_names(runs_);
    section("Subjects", "subjects");
    html_.open("nav");
    for (std::size_t s = 0; names.size() > 1 && s < names.size(); ++s)
      html_.link(fmt::format("#subject-{}", s + 1), names[s]);
    html_.close();
    std::vector<std::vector<PagePart>> drawn(names.size());
    parallel_for(names.size(), [&](std::size_t s) { drawn[s] = subject_parts(runs_, names[s]); });
    for (std::size_t s = 0; s < names.size(); ++s) {
      html_.element(fmt::format("h3 id=\"subject-{}\"", s + 1), names[s]);
      for (PagePart& part : drawn[s]) add_part(part, slug(names[s]) + "-");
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
      const std::string prefix = prefix_of(run);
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
                           {"absent", run.absent},
                           {"cycles", cycle_summary(run)}});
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
                         {"paired_tests", Json::array_of(outline_.tests, of_test)},
                         {"table", outline_.main_rows}});
  }

  const std::vector<RunContent>& runs_;
  bool several_;
  PageOutline outline_;
  Html html_;
  std::vector<ReportFile> files_;
  std::set<std::string> taken_;
};

}  // namespace

Report compose_report(const std::vector<RunContent>& runs) { return Page(runs).compose(); }

}  // namespace prodrome

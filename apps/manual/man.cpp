#include <fmt/core.h>

#include "manual/manual.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/core/version.hpp"

namespace prodrome {
namespace {

/// Escaped so that a command line can be copied from the page. See groff_man_style(7).
std::string roff(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    if (c == '.' && (escaped.empty() || escaped.back() == '\n')) escaped += "\\&";
    escaped += c == '\\'   ? "\\e"
               : c == '-'  ? "\\-"
               : c == '\'' ? "\\(aq"
               : c == '`'  ? "\\(ga"
                           : std::string(1, c);
  }
  return escaped;
}

std::string head(const std::string& name, const std::string& summary, const std::string& command,
                 const std::string& arguments) {
  return fmt::format(
      ".TH {} 1 \"\" \"Prodrome {}\" \"Prodrome manual\"\n.nh\n.ad l\n.SH NAME\n{} \\- {}\n"
      ".SH SYNOPSIS\n.B {}\n{}\n",
      roff(to_upper(name)), tool_version(), roff(name), roff(summary), command, roff(arguments));
}

std::string item(const std::string& term, const std::string& meaning) {
  return fmt::format(".TP\n\\fB{}\\fR\n{}\n", roff(term), roff(meaning));
}

std::string exit_status() { return fmt::format(".SH EXIT STATUS\n{}\n", roff(kExitStatuses)); }

}  // namespace

std::string man_page(const Manual& manual) {
  std::string page = head("prodrome", "seizure-prediction experiments, from EEG to a scored table",
                          "prodrome", "COMMAND [ARGUMENTS]") +
                     ".SH DESCRIPTION\nProdrome is research software, not a medical device.\n"
                     "Results go to standard output, and logs and progress to standard error.\n"
                     ".SH COMMANDS\n";
  for (const CommandHelp& command : manual)
    page +=
        item(command.name, fmt::format("{}. See prodrome-{}(1).", command.summary, command.name));
  return page + ".SH ENVIRONMENT\n" +
         item("PRODROME_INSTRUCTION_SET",
              "AVX3, AVX2 or portable: the best that the kernels may use. With one that every "
              "machine has, all give the same bytes.") +
         item("SLURM_CPUS_PER_TASK, SLURM_CPUS_ON_NODE",
              "The first that is set limits the default number of threads.") +
         item("TMPDIR", "Where scratch files go.") + exit_status() +
         ".SH FILES\nUnder the installation's prefix:\n" +
         item("share/doc/prodrome", "The manual.") +
         item("share/prodrome",
              "The presets, the schema of configs, the papers' recipes and the cluster workflow.");
}

std::string man_page(const CommandHelp& command) {
  std::string page = head("prodrome-" + command.name, command.summary, "prodrome " + command.name,
                          command.synopsis()) +
                     ".SH OPTIONS\n";
  for (const Parameter& parameter : command.parameters)
    page += item(parameter.spelling(), parameter.help);
  return page + exit_status() + ".SH EXAMPLE\n.EX\n" + roff(command.example) +
         "\n.EE\n.SH SEE ALSO\n.BR prodrome (1)\n";
}

}  // namespace prodrome

#include "pipeline/commands/tables/plan/text.hpp"

#include <fmt/core.h>

#include "prodrome/pipeline/tables.hpp"

namespace prodrome {
namespace {

std::string rough_time(double time_s) {
  if (time_s < 90) return "a minute or less";
  if (time_s < 5400) return fmt::format("{:.0f} min", time_s / 60);
  return time_s < 172800 ? fmt::format("{:.0f} h", time_s / 3600)
                         : fmt::format("{:.0f} days", time_s / 86400);
}

std::string rough_size(double bytes) {
  return bytes < 1e9 ? fmt::format("{:.0f} MB", bytes / 1e6)
                     : fmt::format("{:.1f} GB", bytes / 1e9);
}

}  // namespace

std::string describe_tables_plan(const Json& plan) {
  const int threads = plan.get<int>("threads");
  const auto time_s = [&](const Json& part) { return part.get<double>("core_seconds") / threads; };
  std::string text;
  for (const Json& table : plan.at("tables").items()) {
    text += fmt::format("{}: {} more trainings, about {}\n", table.get<std::string>("name"),
                        table.get<int>("trainings"), rough_time(time_s(table)));
  }
  text +=
      fmt::format("Estimated time on {} threads: {}. It can be out by a factor of three or more.\n",
                  threads, rough_time(time_s(plan)));
  if (!plan.get<bool>("estimated"))
    text +=
        "Trainings that start an outside program are not estimated. Give their `cost` in the "
        "recipe.\n";
  text += fmt::format("Estimated memory: up to {}. Further disk space: {}.\n",
                      rough_size(plan.get<double>("memory_bytes")),
                      rough_size(plan.get<double>("disk_bytes")));
  if (time_s(plan) > hours(12).seconds && !plan.get<bool>("small"))
    text += "--small uses smaller grids.\n";
  for (const std::string& remark : plan.get_vector<std::string>("remarks")) text += remark + "\n";
  return text;
}

std::string time_left_text(const Json& plan, std::size_t done, double took_s) {
  if (plan.is_null() || !plan.get<bool>("estimated")) return "";
  double done_s = 0;
  for (std::size_t t = 0; t < done; ++t)
    done_s += plan.at("tables").items().at(t).get<double>("core_seconds");
  const auto total_s = plan.get<double>("core_seconds");
  if (done_s <= total_s / 100) return "";
  return "; time left at the pace so far: " + rough_time(took_s * (total_s / done_s - 1));
}

}  // namespace prodrome

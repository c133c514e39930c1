// The shape of the source tree, as docs/development.md gives it.

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>

#include "prodrome/core/files.hpp"
#include "prodrome/core/text.hpp"
#include "support/support.hpp"

namespace prodrome {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kMostUnits = 20;
constexpr std::string_view kPipelineFolders = "config,job,recordings,store,experiment,commands";

std::optional<std::size_t> place_in(std::string_view list, std::string_view name) {
  const auto names = split(list, ',');
  const auto found = std::ranges::find(names, name);
  return found == names.end() ? std::nullopt : std::optional<std::size_t>(found - names.begin());
}

/// The places of a file's module and of its folder in the pipeline. `path` is as an #include has
/// it.
std::optional<std::pair<std::size_t, std::size_t>> rank_of(std::string_view path) {
  auto parts = split(path, '/');
  const bool is_public = parts.front() == "prodrome";
  if (is_public) parts.erase(parts.begin());
  if (parts.size() < 2 || path.find("..") != std::string_view::npos) return std::nullopt;
  const auto module = place_in(MODULES, parts[0]);
  if (!module) return std::nullopt;
  if (parts[0] != "pipeline") return {{*module, 0}};
  // The options of every stage are in stages.hpp, and the other public headers are commands.
  const bool is_config = parts[1].starts_with("config") || parts[1] == "reference.hpp";
  const std::string_view of_header = is_config                  ? "config"
                                     : parts[1] == "stages.hpp" ? "job"
                                                                : "commands";
  const auto folder = place_in(kPipelineFolders, is_public ? of_header : parts[1]);
  if (!folder) return std::nullopt;
  return {{*module, *folder}};
}

bool is_source(const fs::path& path) {
  return path.extension() == ".cpp" || path.extension() == ".hpp";
}

void check_includes(const fs::path& file, const std::string& name,
                    std::vector<std::string>& faults) {
  const auto own = rank_of(name);
  if (!own) return faults.push_back(name + " is in no known module or folder");
  const std::string text = read_file(file);
  for (const std::string_view line : split(text, '\n')) {
    if (!line.starts_with("#include \"") && !line.starts_with("#include <prodrome/")) continue;
    const std::string_view rest = line.substr(line.find_first_of("\"<") + 1);
    const std::string_view target = rest.substr(0, rest.find_first_of("\">"));
    if (target.ends_with(".inc") || target.starts_with("hwy/")) continue;
    const auto other = rank_of(target);
    const bool leaks = name.starts_with("prodrome/") && !target.starts_with("prodrome/");
    if (!other || *other > *own || leaks)
      faults.push_back(fmt::format("{} includes {}", name, target));
  }
}

/// The linker would silently give two types of one name the same destructor and containers.
void check_type_names(const fs::path& header, std::set<std::string>& known,
                      std::vector<std::string>& faults) {
  const std::string text = read_file(header);
  std::string_view scope;
  for (const std::string_view line : split(text, '\n')) {
    const auto words = split(line, ' ');
    if (words.size() < 3) continue;
    if (words[0] == "namespace") scope = words[1];
    if (words[0] != "struct" && words[0] != "class") continue;
    const std::string name = fmt::format("{}::{}", scope, words[1]);
    if (!known.insert(name).second) faults.push_back(name + " is defined twice");
  }
}

std::vector<std::string> faults_in(const fs::path& root) {
  std::vector<std::string> faults;
  std::map<fs::path, std::set<fs::path>> units;
  std::set<std::string> types;
  for (const std::string top : {"src", "include"}) {
    for (const auto& entry : fs::recursive_directory_iterator(root / top)) {
      if (!is_source(entry.path())) continue;
      const fs::path name = entry.path().lexically_relative(root / top);
      check_includes(entry.path(), name.string(), faults);
      if (name.extension() == ".hpp") check_type_names(entry.path(), types, faults);
      if (top == "src") units[name.parent_path()].insert(name.stem());
    }
  }
  for (const auto& [folder, stems] : units) {
    if (stems.size() > kMostUnits)
      faults.push_back(fmt::format("{} has {} units", folder.string(), stems.size()));
  }
  std::ranges::sort(faults);
  return faults;
}

TEST(Layout, NoIncludePointsUpwardNoFolderIsCrowdedAndNoTypeComesTwice) {
  EXPECT_EQ(join(faults_in(SOURCE_FOLDER), "\n"), "");
}

TEST(Layout, EachKindOfFaultIsFound) {
  const test::TempFolder root;
  const auto including = [&](const char* file, const char* target) {
    root.write(file, fmt::format("#include <vector>\n#include \"{}\"\n", target));
  };
  including("src/scoring/fine.cpp", "prodrome/core/json.hpp");
  including("src/pipeline/commands/sweep/fine.cpp", "pipeline/job/cache.hpp");
  including("src/core/up.cpp", "prodrome/formats/npy.hpp");
  including("src/core/round.cpp", "core/../report/page.hpp");
  including("src/pipeline/job/up.cpp", "pipeline/store/epochs.hpp");
  including("src/pipeline/store/up.cpp", "prodrome/pipeline/sweep.hpp");
  including("src/pipeline/loose.cpp", "prodrome/core/json.hpp");
  including("include/prodrome/signal/leak.hpp", "simd/lanes.hpp");
  root.write("src/core/cell.hpp", "namespace prodrome {\nstruct Cell {};\nclass Row;\n}\n");
  root.write("src/report/cell.hpp", "namespace prodrome {\nclass Cell {};\nclass Row {};\n}\n");
  for (std::size_t i = 0; i <= kMostUnits; ++i) {
    root.write(fmt::format("src/models/{}.cpp", i), "");
    root.write(fmt::format("src/models/{}.hpp", i), "");
  }
  EXPECT_EQ(
      faults_in(root.path()),
      (std::vector<std::string>{
          "core/round.cpp includes core/../report/page.hpp",
          "core/up.cpp includes prodrome/formats/npy.hpp", "models has 21 units",
          "pipeline/job/up.cpp includes pipeline/store/epochs.hpp",
          "pipeline/loose.cpp is in no known module or folder",
          "pipeline/store/up.cpp includes prodrome/pipeline/sweep.hpp",
          "prodrome/signal/leak.hpp includes simd/lanes.hpp", "prodrome::Cell is defined twice"}));
}

}  // namespace
}  // namespace prodrome

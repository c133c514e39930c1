#include "support/chb_skeleton.hpp"

#include <fmt/core.h>

#include "prodrome/core/files.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/formats/table.hpp"
#include "support/edf_builder.hpp"
#include "support/support.hpp"

namespace prodrome::test {
namespace fs = std::filesystem;
namespace {

/// Without the permissions, as the shared folder is read-only.
void copy_tree(const fs::path& from, const fs::path& to) {
  for (const auto& entry : fs::recursive_directory_iterator(from)) {
    if (entry.is_regular_file())
      write_file(to / entry.path().lexically_relative(from), read_file(entry));
  }
}

}  // namespace

void make_chb_skeleton(const fs::path& root, const fs::path& bids) {
  copy_tree(shared_data("chbmit-annotations"), root);
  if (!bids.empty()) copy_tree(shared_data("bids/chbmit"), bids);
  for (Table table(shared_data("chbmit-files.tsv"), {{"file"}, {"labels"}}); table.next();) {
    const auto cell = [&](const char* name) { return table.text(table.column({name})); };
    const std::string start = cell("header_start");
    EdfBuilder made{.records = 0, .declared_records = cell("duration"), .signals = {}};
    made.date = fmt::format("{}.{}.{}", start.substr(8, 2), start.substr(5, 2), start.substr(2, 2));
    made.time = start.substr(11);
    const std::string labels = cell("labels");
    for (const std::string_view label : split(labels, ','))
      made.signals.push_back({std::string(label), 256});
    const fs::path path = root / cell("case") / cell("file");
    write_file(path, made.bytes());
    fs::resize_file(path, parse_integer(cell("bytes")).value());
    if (bids.empty()) continue;
    const fs::path folder = bids / ("sub-" + cell("case")) / "eeg";
    fs::create_directories(folder);
    fs::create_symlink(path, folder / fmt::format("sub-{}_task-rest_run-{}_eeg.edf", cell("case"),
                                                  cell("bids_run")));
  }
}

}  // namespace prodrome::test

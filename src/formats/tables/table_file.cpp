// The files that hold tables.

#include <algorithm>
#include <array>

#include "formats/tables/workbook.hpp"
#include "prodrome/core/encoding.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/formats/table.hpp"

namespace prodrome {
namespace fs = std::filesystem;
namespace {

constexpr std::array kExtensions = {".csv", ".tsv", ".txt", ".xlsx"};

}  // namespace

std::vector<Sheet> read_sheets(const fs::path& path) {
  const std::string bytes = read_file(path);
  return at_place(path.string(), [&] {
    if (bytes.starts_with("PK\3\4")) return parse_workbook(bytes);
    if (bytes.starts_with("\xD0\xCF\x11\xE0")) {
      throw Error("it is an old .xls workbook, or has a password",
                  "Save it as .xlsx or CSV, without a password.");
    }
    std::vector<Sheet> sheets(1);
    sheets.front().text = decode_text(bytes);
    return sheets;
  });
}

bool is_table_name(const fs::path& path) {
  return std::count(kExtensions.begin(), kExtensions.end(), to_lower(path.extension().string())) >
         0;
}

fs::path find_table(const fs::path& folder, std::string_view stem) {
  for (const char* extension : kExtensions) {
    fs::path path = find_in_folder(folder, std::string(stem) + extension);
    if (!path.empty()) return path;
  }
  return {};
}

}  // namespace prodrome

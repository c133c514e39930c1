#include "formats/tables/workbook.hpp"

#include <fmt/core.h>
#include <unicode/unistr.h>
#include <zip.h>

#include <algorithm>
#include <array>
#include <map>
#include <memory>
#include <pugixml.hpp>
#include <set>

#include "formats/tables/cell_format.hpp"
#include "prodrome/core/encoding.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

constexpr const char* kSaveAgain = "Save it again as .xlsx or CSV.";
/// Such a cell must not pass for an empty one, or for 0.
constexpr const char* kNotCalculated = "a formula that was never calculated";
constexpr std::size_t kMostRows = std::size_t{1} << 20U;
constexpr std::size_t kMostColumns = std::size_t{1} << 14U;

/// A limit on what a small file may unpack to.
class Allowance {
 public:
  explicit Allowance(std::size_t bytes) : total_(bytes), left_(bytes) {}

  void spend(std::size_t bytes) {
    if (bytes > left_) {
      throw Error(fmt::format("the workbook unpacks to more than {} MB", total_ >> 20U),
                  "Save the table as CSV.");
    }
    left_ -= bytes;
  }

 private:
  std::size_t total_;
  std::size_t left_;
};

/// Writers choose their own prefixes for the namespaces.
bool is_named(std::string_view qualified, std::string_view name) {
  return qualified.substr(qualified.find(':') + 1) == name;
}

std::vector<pugi::xml_node> children(pugi::xml_node parent, std::string_view name) {
  std::vector<pugi::xml_node> found;
  for (const pugi::xml_node node : parent.children()) {
    if (is_named(node.name(), name)) found.push_back(node);
  }
  return found;
}

pugi::xml_node child(pugi::xml_node parent, std::string_view name) {
  return parent.find_child([&](pugi::xml_node node) { return is_named(node.name(), name); });
}

/// An absent part gives an empty document.
pugi::xml_document parse_part(const std::string& bytes, const std::string& path) {
  pugi::xml_document document;
  if (!bytes.empty() && !document.load_buffer(bytes.data(), bytes.size(),
                                              pugi::parse_default | pugi::parse_ws_pcdata_single)) {
    throw Error(fmt::format("its part {} is damaged", quote(path)), kSaveAgain);
  }
  return document;
}

/// A workbook writes a character that XML cannot hold as "_x000D_", and the underscore of a text
/// that looks like that as "_x005F_".
std::string unescaped(const std::string& written) {
  constexpr int kLength = 7;
  if (written.find("_x") == std::string::npos) return written;
  const icu::UnicodeString source = icu::UnicodeString::fromUTF8(to_utf8(written));
  icu::UnicodeString target;
  for (int at = 0; at < source.length(); ++at) {
    char16_t unit = source[at];
    if (unit == u'_' && source[at + 1] == u'x' && source[at + kLength - 1] == u'_') {
      std::string digits;
      source.tempSubString(at + 2, 4).toUTF8String(digits);
      if (digits.find_first_not_of("0123456789abcdefABCDEF") == std::string::npos) {
        unit = static_cast<char16_t>(std::stoi(digits, nullptr, 16));
        at += kLength - 1;
      }
    }
    target.append(unit);
  }
  std::string text;
  target.toUTF8String(text);
  return text;
}

/// Plain text, or runs that each have a style.
std::string rich_text(pugi::xml_node item) {
  std::string text = child(item, "t").child_value();
  for (const pugi::xml_node run : children(item, "r")) text += child(run, "t").child_value();
  return unescaped(text);
}

/// What a workbook's sheets share.
struct Shared {
  std::vector<std::string> strings;
  /// For each style. Many styles can have one format.
  std::vector<std::shared_ptr<const CellFormat>> formats;
  bool counts_from_1904 = false;
  /// Whether its writer left the formulas for a spreadsheet to calculate.
  bool awaits_calculation = false;
};

std::vector<std::shared_ptr<const CellFormat>> read_formats(pugi::xml_node sheet) {
  std::map<int, std::shared_ptr<const CellFormat>> by_id;
  for (const pugi::xml_node format : children(child(sheet, "numFmts"), "numFmt")) {
    by_id[format.attribute("numFmtId").as_int()] =
        std::make_shared<const CellFormat>(format.attribute("formatCode").value());
  }
  std::vector<std::shared_ptr<const CellFormat>> formats;
  for (const pugi::xml_node style : children(child(sheet, "cellXfs"), "xf")) {
    const int id = style.attribute("numFmtId").as_int();
    auto& format = by_id[id];
    if (!format) format = std::make_shared<const CellFormat>(CellFormat::built_in(id));
    formats.push_back(format);
  }
  return formats;
}

std::string cell_text(pugi::xml_node cell, const Shared& shared) {
  static const CellFormat kGeneral;
  const std::string_view type = cell.attribute("t").value();
  if (type == "inlineStr") return rich_text(child(cell, "is"));
  const pugi::xml_node stored = child(cell, "v");
  std::string value = stored.child_value();
  if (value.empty()) return child(cell, "f") && (type != "str" || !stored) ? kNotCalculated : "";
  if (type == "s") {
    const auto index = static_cast<std::size_t>(parse_integer(value).value_or(-1));
    if (index >= shared.strings.size()) throw Error("a cell's text is missing", kSaveAgain);
    return shared.strings[index];
  }
  if (type == "str") return unescaped(value);
  if (type == "b") return value == "0" || value == "false" ? "FALSE" : "TRUE";
  const std::size_t style = cell.attribute("s").as_uint();
  const CellFormat& format = style < shared.formats.size() ? *shared.formats[style] : kGeneral;
  if (type == "d") return format.show_iso(value, shared.counts_from_1904);
  // An error, such as #DIV/0!, is stored as it is shown.
  const auto number = type.empty() || type == "n" ? parse_number(value) : std::nullopt;
  return number ? format.show(*number, shared.counts_from_1904) : value;
}

/// The row and column of "B3", from 0.
std::pair<std::size_t, std::size_t> position_of(std::string_view reference) {
  std::size_t column = 0;
  std::size_t at = 0;
  for (; at < std::min<std::size_t>(reference.size(), 3) && reference[at] >= 'A'; ++at) {
    column = column * 26 + static_cast<std::size_t>(reference[at] - 'A') + 1;
  }
  const auto row = static_cast<std::size_t>(parse_integer(reference.substr(at)).value_or(0));
  if (row - 1 >= kMostRows || column - 1 >= kMostColumns) {
    throw Error(fmt::format("{} is no cell of a sheet", quote(reference)), kSaveAgain);
  }
  return {row - 1, column - 1};
}

/// The cells that are not empty, by row and column.
using Cells = std::map<std::pair<std::size_t, std::size_t>, std::string>;

Cells read_cells(pugi::xml_node sheet, const Shared& shared, Allowance& allowance) {
  Cells cells;
  const auto put = [&](Cells::key_type position, const std::string& text) {
    constexpr std::size_t kBytesPerCell = 16;
    allowance.spend(text.size() + kBytesPerCell);
    if (!text.empty()) cells[position] = text;
  };
  // A writer that cannot calculate stores 0 for each formula. A 0 is a result only in a column in
  // which another formula has a result.
  std::vector<Cells::key_type> zeros;
  std::set<std::size_t> calculated_columns;
  std::size_t row_number = 0;
  for (const pugi::xml_node row : children(child(sheet, "sheetData"), "row")) {
    row_number = row.attribute("r").as_ullong(row_number + 1);
    if (row_number - 1 >= kMostRows) throw Error("a row's number is impossible", kSaveAgain);
    std::size_t column = 0;
    for (const pugi::xml_node cell : children(row, "c")) {
      if (const auto reference = cell.attribute("r"))
        column = position_of(reference.value()).second;
      if (shared.awaits_calculation && child(cell, "f")) {
        const std::string_view value = child(cell, "v").child_value();
        if (parse_number(value) == 0.0) {
          zeros.emplace_back(row_number - 1, column);
        } else if (!value.empty()) {
          calculated_columns.insert(column);
        }
      }
      put({row_number - 1, column++}, cell_text(cell, shared));
    }
  }
  for (const auto& position : zeros) {
    if (!calculated_columns.contains(position.second)) put(position, kNotCalculated);
  }
  // A cell that spans several rows, such as a patient's name, counts for each of them.
  for (const pugi::xml_node merged : children(child(sheet, "mergeCells"), "mergeCell")) {
    const auto corners = split(merged.attribute("ref").value(), ':');
    const auto [top, column] = position_of(corners.front());
    const std::size_t bottom = position_of(corners.back()).first;
    const auto first = cells.find({top, column});
    for (std::size_t row = top + 1; first != cells.end() && row <= bottom; ++row) {
      put({row, column}, first->second);
    }
  }
  return cells;
}

std::string as_text(const Cells& cells, Allowance& allowance) {
  std::string text;
  std::size_t row = 0;
  std::size_t column = 0;
  for (const auto& [position, value] : cells) {
    if (position.first > row) column = 0;
    allowance.spend(position.first - row + position.second - column);
    text.append(position.first - row, '\n').append(position.second - column, ',') += '"';
    for (const char c : to_utf8(value)) {
      text.append(c == '"' ? 2 : 1, c == '\n' || c == '\r' ? ' ' : c);
    }
    text += '"';
    std::tie(row, column) = position;
  }
  return text;
}

std::string unpack(zip_t& archive, const std::string& path, Allowance& allowance) {
  if (zip_name_locate(&archive, path.c_str(), ZIP_FL_NOCASE) < 0) return {};
  const std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file(
      zip_fopen(&archive, path.c_str(), ZIP_FL_NOCASE), zip_fclose);
  // The size that the archive declares is not trusted.
  std::string bytes;
  std::array<char, 1U << 14U> buffer{};
  for (;;) {
    const zip_int64_t count = file ? zip_fread(file.get(), buffer.data(), buffer.size()) : -1;
    if (count < 0) throw Error(fmt::format("its part {} is damaged", quote(path)), kSaveAgain);
    if (count == 0) return bytes;
    allowance.spend(count);
    bytes.append(buffer.data(), count);
  }
}

}  // namespace

std::vector<Sheet> parse_workbook_parts(const std::function<std::string(const std::string&)>& part,
                                        std::size_t most_bytes) {
  const auto load = [&](const std::string& path) { return parse_part(part(path), path); };
  const pugi::xml_document workbook = load("xl/workbook.xml");
  const pugi::xml_node root = workbook.document_element();
  if (!root) throw Error("it is an archive, and no .xlsx workbook", kSaveAgain);
  const pugi::xml_node calculation = child(root, "calcPr");
  Shared shared{.counts_from_1904 = child(root, "workbookPr").attribute("date1904").as_bool(),
                .awaits_calculation = calculation.attribute("fullCalcOnLoad").as_bool() ||
                                      !calculation.attribute("calcOnSave").as_bool(true)};

  const pugi::xml_document links = load("xl/_rels/workbook.xml.rels");
  std::map<std::string, std::string> by_id;
  std::map<std::string, std::string> by_kind;
  for (const pugi::xml_node link : children(links.document_element(), "Relationship")) {
    const std::string target = link.attribute("Target").value();
    const std::string type = link.attribute("Type").value();
    by_id[link.attribute("Id").value()] = by_kind[type.substr(type.rfind('/') + 1)] =
        target.starts_with('/') ? target.substr(1) : "xl/" + target;
  }
  const pugi::xml_document strings = load(by_kind["sharedStrings"]);
  for (const pugi::xml_node item : children(strings.document_element(), "si")) {
    shared.strings.push_back(rich_text(item));
  }
  shared.formats = read_formats(load(by_kind["styles"]).document_element());

  Allowance allowance(most_bytes);
  std::vector<Sheet> sheets;
  for (const pugi::xml_node entry : children(child(root, "sheets"), "sheet")) {
    if (std::string_view(entry.attribute("state").as_string("visible")) != "visible") continue;
    const auto id = entry.find_attribute([](auto item) { return is_named(item.name(), "id"); });
    const std::string name = to_utf8(unescaped(entry.attribute("name").value()));
    const pugi::xml_document sheet = load(by_id[id.value()]);
    if (name.empty() || !sheet.document_element()) {
      throw Error(fmt::format("its sheet {} is missing", quote(name)), kSaveAgain);
    }
    sheets.push_back(
        {as_text(read_cells(sheet.document_element(), shared, allowance), allowance), name});
  }
  if (sheets.empty()) throw Error("it has no visible sheet", kSaveAgain);
  return sheets;
}

std::vector<Sheet> parse_workbook(std::string_view bytes) {
  // Real sheets pack to about a tenth.
  const std::size_t most_bytes =
      std::min((std::size_t{16} << 20U) + 100 * bytes.size(), std::size_t{512} << 20U);
  zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  const std::unique_ptr<zip_t, decltype(&zip_discard)> archive(
      zip_open_from_source(source, ZIP_RDONLY, nullptr), zip_discard);
  if (!archive) {
    zip_source_free(source);
    throw Error("the workbook is damaged or cut off", "Copy it again.");
  }
  Allowance allowance(most_bytes);
  return parse_workbook_parts(
      [&](const std::string& path) { return unpack(*archive, path, allowance); }, most_bytes);
}

}  // namespace prodrome

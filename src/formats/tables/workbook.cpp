#include "formats/tables/workbook.hpp"

#include <fmt/core.h>
#include <zip.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <memory>
#include <pugixml.hpp>

#include "prodrome/core/encoding.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

constexpr const char* kSaveAgain = "Save it again as .xlsx or CSV.";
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

/// Plain text, or runs that each have a style.
std::string rich_text(pugi::xml_node item) {
  std::string text = child(item, "t").child_value();
  for (const pugi::xml_node run : children(item, "r")) text += child(run, "t").child_value();
  return text;
}

/// What a cell's format makes of a number.
enum class Shown { number, date, date_and_time, time };

Shown built_in_format(int id) {
  if (id == 22) return Shown::date_and_time;
  if ((id >= 18 && id <= 21) || id == 32 || id == 33 || (id >= 45 && id <= 47)) return Shown::time;
  const bool is_date = (id >= 14 && id <= 17) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58);
  return is_date ? Shown::date : Shown::number;
}

Shown custom_format(const std::string& written) {
  const std::string code = to_lower(written);
  std::string letters;
  for (std::size_t at = 0; at < code.size(); ++at) {
    const char c = code[at];
    const bool is_elapsed = code[at + 1] == 'h' || code[at + 1] == 's' || code[at + 1] == 'm';
    if (c == '\\' || c == '_' || c == '*') {
      ++at;
    } else if (c == '"' || (c == '[' && (!is_elapsed || code.compare(at, 3, "[ma") == 0))) {
      at = std::min(code.find(c == '"' ? '"' : ']', at + 1), code.size());
    } else {
      letters += c;
    }
  }
  if (letters.find_first_of("#?") != std::string::npos) return Shown::number;
  const bool has_time = letters.find_first_of("hs") != std::string::npos;
  if (letters.find_first_of("dy") == std::string::npos) {
    return has_time ? Shown::time : Shown::number;
  }
  return has_time ? Shown::date_and_time : Shown::date;
}

/// What a workbook's sheets share.
struct Shared {
  std::vector<std::string> strings;
  std::vector<Shown> styles;
  bool counts_from_1904 = false;
};

std::vector<Shown> read_styles(pugi::xml_node sheet) {
  std::map<int, Shown> custom;
  for (const pugi::xml_node format : children(child(sheet, "numFmts"), "numFmt")) {
    custom[format.attribute("numFmtId").as_int()] =
        custom_format(format.attribute("formatCode").value());
  }
  std::vector<Shown> styles;
  for (const pugi::xml_node style : children(child(sheet, "cellXfs"), "xf")) {
    const int id = style.attribute("numFmtId").as_int();
    styles.push_back(custom.contains(id) ? custom[id] : built_in_format(id));
  }
  return styles;
}

std::string date_text(double days, Shown shown, bool counts_from_1904) {
  // No recording is from the first years of a spreadsheet's calendar: those are lengths of time.
  constexpr double kLongestTimeDays = 1000;
  constexpr double kDayOf1970 = 25569;
  constexpr double kDayOf1904 = 1462;
  const std::int64_t milliseconds = std::llround(days * kSecondsPerDay * 1e3);
  if (days < kLongestTimeDays) {
    const std::int64_t whole = milliseconds / 1000;
    return fmt::format("{}:{:02}:{:02}{}", whole / 3600, whole / 60 % 60, whole % 60,
                       milliseconds % 1000 == 0 ? "" : fmt::format(".{:03}", milliseconds % 1000));
  }
  const double zero_days = (counts_from_1904 ? kDayOf1904 : 0) - kDayOf1970;
  const std::string text =
      format_date_time(static_cast<double>(milliseconds) / 1e3 + zero_days * kSecondsPerDay);
  return shown == Shown::date && text.ends_with("T00:00:00") ? text.substr(0, 10) : text;
}

std::string cell_text(pugi::xml_node cell, const Shared& shared) {
  constexpr double kLastDay = 2'900'000;
  const std::string_view type = cell.attribute("t").value();
  std::string value = child(cell, "v").child_value();
  if (type == "inlineStr") return rich_text(child(cell, "is"));
  if (value.empty()) {
    // It must not pass for an empty cell.
    return child(cell, "f") && type != "str" ? "a formula that was never calculated" : "";
  }
  if (type == "s") {
    const auto index = static_cast<std::size_t>(parse_integer(value).value_or(-1));
    if (index >= shared.strings.size()) throw Error("a cell's text is missing", kSaveAgain);
    return shared.strings[index];
  }
  const auto number = type.empty() || type == "n" ? parse_number(value) : std::nullopt;
  if (!number) return value;
  const std::size_t style = cell.attribute("s").as_uint();
  if (style >= shared.styles.size() || shared.styles[style] == Shown::number || *number < 0 ||
      *number > kLastDay) {
    return format_number(*number);
  }
  return date_text(*number, shared.styles[style], shared.counts_from_1904);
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
  std::size_t row_number = 0;
  for (const pugi::xml_node row : children(child(sheet, "sheetData"), "row")) {
    row_number = row.attribute("r").as_ullong(row_number + 1);
    if (row_number - 1 >= kMostRows) throw Error("a row's number is impossible", kSaveAgain);
    std::size_t column = 0;
    for (const pugi::xml_node cell : children(row, "c")) {
      if (const auto reference = cell.attribute("r"))
        column = position_of(reference.value()).second;
      put({row_number - 1, column++}, cell_text(cell, shared));
    }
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
  Shared shared{.counts_from_1904 = child(root, "workbookPr").attribute("date1904").as_bool()};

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
  shared.styles = read_styles(load(by_kind["styles"]).document_element());

  Allowance allowance(most_bytes);
  std::vector<Sheet> sheets;
  for (const pugi::xml_node entry : children(child(root, "sheets"), "sheet")) {
    if (std::string_view(entry.attribute("state").as_string("visible")) != "visible") continue;
    const auto id = entry.find_attribute([](auto item) { return is_named(item.name(), "id"); });
    const std::string name = to_utf8(entry.attribute("name").value());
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

#include "support/workbook_builder.hpp"

#include <zip.h>

#include <cstdio>

namespace prodrome::test {

std::vector<std::pair<std::string, std::string>> WorkbookBuilder::parts() const {
  std::string listed;
  std::string links = R"(<Relationship Id="a" Type="x/sharedStrings" Target="strings.xml"/>)"
                      R"(<Relationship Id="b" Type="x/styles" Target="/xl/styles.xml"/>)";
  std::vector<std::pair<std::string, std::string>> all;
  for (const auto& [name, content] : sheets) {
    const std::string id = std::to_string(all.size());
    listed.append(R"(<sheet name=")").append(name).append(R"(" r:id=")").append(id) += R"("/>)";
    links.append(R"(<Relationship Id=")").append(id).append(R"(" Target=")").append(id) +=
        R"(.xml"/>)";
    all.emplace_back("xl/" + id + ".xml", "<worksheet>" + content + "</worksheet>");
  }
  all.emplace_back("xl/workbook.xml", R"(<workbook><workbookPr date1904=")" +
                                          std::to_string(counts_from_1904 ? 1 : 0) +
                                          R"("/><sheets>)" + listed + "</sheets>" + settings +
                                          "</workbook>");
  all.emplace_back("xl/_rels/workbook.xml.rels", "<Relationships>" + links + "</Relationships>");
  all.emplace_back("xl/strings.xml", "<sst>" + strings + "</sst>");
  all.emplace_back(
      "xl/styles.xml",
      R"(<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[$-407]dd\.mm\.yyyy hh:mm"/>)"
      R"(<numFmt numFmtId="165" formatCode="0.0 &quot;s&quot;"/></numFmts><cellXfs><xf/>)"
      R"(<xf numFmtId="164"/><xf numFmtId="14"/><xf numFmtId="21"/><xf numFmtId="165"/>)"
      R"(</cellXfs></styleSheet>)");
  return all;
}

std::string WorkbookBuilder::bytes() const {
  const auto all = parts();
  zip_source_t* memory = zip_source_buffer_create(nullptr, 0, 0, nullptr);
  zip_source_keep(memory);
  zip_t* archive = zip_open_from_source(memory, ZIP_TRUNCATE, nullptr);
  for (const auto& [path, text] : all) {
    const zip_int64_t index = zip_file_add(
        archive, path.c_str(), zip_source_buffer(archive, text.data(), text.size(), 0), 0);
    zip_file_set_mtime(archive, index, 1'000'000'000, 0);
  }
  zip_close(archive);
  zip_source_open(memory);
  zip_source_seek(memory, 0, SEEK_END);
  std::string packed(zip_source_tell(memory), '\0');
  zip_source_seek(memory, 0, SEEK_SET);
  zip_source_read(memory, packed.data(), packed.size());
  zip_source_close(memory);
  zip_source_free(memory);
  return packed;
}

std::string sheet_data(const std::vector<std::vector<std::string>>& rows) {
  std::string xml = "<sheetData>";
  for (const auto& row : rows) {
    xml += "<row>";
    for (const std::string& cell : row) {
      xml += cell.starts_with('<') ? cell : R"(<c t="inlineStr"><is><t>)" + cell + "</t></is></c>";
    }
    xml += "</row>";
  }
  return xml + "</sheetData>";
}

std::string number_cell(const std::string& number, int style) {
  return R"(<c s=")" + std::to_string(style) + R"("><v>)" + number + "</v></c>";
}

}  // namespace prodrome::test

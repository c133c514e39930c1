#include "prodrome/formats/document.hpp"

#include <fmt/core.h>

#include "prodrome/core/encoding.hpp"
#include "prodrome/core/version.hpp"

namespace prodrome {
namespace {

constexpr int kFormatVersion = 1;

std::string format_name(std::string_view kind) { return fmt::format("prodrome-{}", kind); }

}  // namespace

Json new_document(std::string_view kind) {
  return Json::object({{"format", format_name(kind)},
                       {"version", kFormatVersion},
                       {"tool_version", tool_version()}});
}

Json read_json_file(const std::filesystem::path& path) {
  return at_place(path.string(), [&] { return Json::parse(read_text_file(path)); });
}

void check_document(const Json& document, std::string_view kind) {
  const Json* format = document.find("format");
  if (format == nullptr || *format != format_name(kind)) {
    throw Error(fmt::format("it is not a {} file", format_name(kind)), "Check the path.");
  }
  const int version = document.get<int>("version");
  if (version < 1 || version > kFormatVersion) {
    throw Error(fmt::format("it is {} version {}, and Prodrome {} reads up to version {}",
                            format_name(kind), version, tool_version(), kFormatVersion),
                "Upgrade Prodrome.");
  }
}

Json read_document(const std::filesystem::path& path, std::string_view kind) {
  Json document = read_json_file(path);
  at_place(path.string(), [&] { check_document(document, kind); });
  return document;
}

}  // namespace prodrome

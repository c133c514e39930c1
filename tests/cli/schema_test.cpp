#include "prodrome/pipeline/config.hpp"
#include "prodrome/pipeline/config_schema.hpp"
#include "support/support.hpp"

namespace prodrome {
namespace {

void for_each_object(const Json& value, const std::function<void(const Json&)>& visit) {
  if (value.is_array()) {
    for (const Json& item : value.items()) for_each_object(item, visit);
  } else if (value.is_object()) {
    visit(value);
    for (const auto& member : value.members()) for_each_object(member.second, visit);
  }
}

TEST(Schema, EveryReferenceResolvesAndBoundsAreWhereValidatorsReadThem) {
  const Json schema = config_schema();
  const Json& definitions = schema.at("$defs");
  std::size_t references = 0;
  for_each_object(schema, [&](const Json& object) {
    if (const auto target = object.get_optional<std::string>("$ref")) {
      ++references;
      EXPECT_NE(definitions.find(target->substr(std::string("#/$defs/").size())), nullptr)
          << *target;
    }
  });
  EXPECT_GT(references, Feature::catalog().size());

  const Json& layers = definitions.at("model.lstm").at("properties").at("layers");
  EXPECT_EQ(layers.at("items").at("minimum"), 1);
  EXPECT_EQ(layers.find("minimum"), nullptr);
  const Json& length = schema.at("properties").at("windows").at("properties").at("length");
  EXPECT_EQ(length.find("format"), nullptr);
  EXPECT_NE(length.find("pattern"), nullptr);
}

}  // namespace
}  // namespace prodrome

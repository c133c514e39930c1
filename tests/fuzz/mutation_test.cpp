// Seeded properties of the parsers: the part of fuzzing that is quick and repeats.

#include <rapidcheck.h>

#include "fuzz/targets.hpp"
#include "prodrome/core/random.hpp"
#include "prodrome/core/text.hpp"
#include "prodrome/formats/table.hpp"
#include "support/support.hpp"

namespace prodrome {
namespace {

std::string mutated(std::string bytes, Random& random) {
  constexpr std::string_view kTelling = "0123456789-+.,;:e \n\"";
  for (std::size_t edits = 1 + random.below(4); edits > 0 && !bytes.empty(); --edits) {
    const std::size_t at = random.below(bytes.size());
    const std::size_t kind = random.below(8);
    if (kind == 0) bytes.resize(at);
    if (kind == 1) bytes.erase(at, 1);
    if (kind == 2) bytes.insert(at, bytes.substr(random.below(bytes.size()), 8));
    if (kind == 3) bytes[at] = static_cast<char>(random.next());
    if (kind > 3) bytes[at] = kTelling[random.below(kTelling.size())];
  }
  return bytes;
}

TEST(Parsers, AcceptTheirSeedsAndRefuseDamageOnlyWithAClearError) {
  for (const test::FuzzTarget& target : test::fuzz_targets()) {
    Random random = Random(1).fork(target.name);
    int refused = 0;
    for (const std::string& seed : target.seeds) {
      ASSERT_NO_THROW(target.parse(seed)) << target.name;
      for (int i = 0; i < 2000; ++i) {
        try {
          target.parse(mutated(seed, random));
        } catch (const Error&) {
          ++refused;
        }
      }
    }
    EXPECT_GT(refused, 0) << target.name;
  }
}

TEST(Parsers, AnyNameAndNumberSurviveACsvFile) {
  setenv("RC_PARAMS", "seed=1 max_success=2000", /*replace=*/0);
  EXPECT_TRUE(rc::check([](double number) {
    const auto middle =
        *rc::gen::container<std::string>(rc::gen::elementOf(std::string("a ,;\"\n#=é")));
    const std::string name = *rc::gen::elementOf(std::string("x=+-@#\"")) + middle + "z";
    Table table("name,value\n" + csv_field(name) + "," + format_number(number), "t", {{"name"}});
    RC_ASSERT(table.next());
    RC_ASSERT(table.text(0) == name);
    RC_ASSERT(table.number(1) == number);
  }));
}

}  // namespace
}  // namespace prodrome

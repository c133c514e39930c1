// consumer DATA OUT runs the baseline experiment through the library.

#include "prodrome/pipeline/stages.hpp"

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  const prodrome::Json results =
      prodrome::run_experiment(prodrome::load_config("baseline"), {argv[1]}, {argv[2]});
  return results.at("failed").items().empty() ? 0 : 1;
}

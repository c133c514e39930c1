#include "prodrome/models/model.hpp"

namespace prodrome {
namespace models {

// Each is defined in the file of its name.
std::unique_ptr<Model> make_random_forest();

}  // namespace models

const Catalog<Model>& Model::catalog() {
  using namespace models;
  static const Catalog<Model> entries = {
      {"random_forest",
       "Gini trees on bootstrap samples, with random columns at each split. The score is the mean "
       "preictal share of the leaves that a window reaches.",
       make_random_forest},
  };
  return entries;
}

}  // namespace prodrome

#include "prodrome/models/selection.hpp"

namespace prodrome {
namespace models {

std::unique_ptr<Selector> make_correlation_based();
std::unique_ptr<Selector> make_forward();
std::unique_ptr<Selector> make_mrmr();
std::unique_ptr<Selector> make_recursive_elimination();

}  // namespace models

const Catalog<Selector>& Selector::catalog() {
  using namespace models;
  static const Catalog<Selector> entries = {
      {"mrmr",
       "Minimum redundancy, maximum relevance: adds the column that says most about the label and "
       "least about the columns so far.",
       make_mrmr,
       {"minimum redundancy and maximum relevance"}},
      {"forward",
       "Ranks the columns by mRMR, and keeps as many of the first as score best, on the folds and "
       "by the metric under `tuning`.",
       make_forward,
       {"forward selection"}},
      {"recursive_elimination",
       "Fits a model and drops its least important columns, again and again.",
       make_recursive_elimination},
      {"correlation_based",
       "Hall's search for the subset that correlates most with the label and least with itself. "
       "It finds the number of columns too.",
       make_correlation_based,
       {"correlation-based selection"}},
  };
  return entries;
}

void Selector::declare(Options& options) {
  options.add("on_test", on_test_,
              "Select on all of a subject's windows, the test windows too, as some papers do. The "
              "results are flagged.");
}

Matrix gather_columns(MatrixView source, std::span<const std::size_t> columns) {
  Matrix result(source.rows, columns.size());
  for (std::size_t r = 0; r < source.rows; ++r) {
    for (std::size_t c = 0; c < columns.size(); ++c) result(r, c) = source(r, columns[c]);
  }
  return result;
}

TrainingSet gather_columns(const TrainingSet& data, std::span<const std::size_t> columns) {
  return {gather_columns(data.features.view(), columns), data.labels, data.weights, data.sequences,
          gather_columns(data.windows.view(), columns)};
}

}  // namespace prodrome

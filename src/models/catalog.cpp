#include "prodrome/models/model.hpp"

namespace prodrome {
namespace models {

std::unique_ptr<Model> make_adaboost();
std::unique_ptr<Model> make_decision_tree();
std::unique_ptr<Model> make_external();
std::unique_ptr<Model> make_gradient_boosting();
std::unique_ptr<Model> make_knn();
std::unique_ptr<Model> make_linear_svm();
std::unique_ptr<Model> make_logistic();
std::unique_ptr<Model> make_lstm();
std::unique_ptr<Model> make_mlp();
std::unique_ptr<Model> make_naive_bayes();
std::unique_ptr<Model> make_one_r();
std::unique_ptr<Model> make_random_forest();
std::unique_ptr<Model> make_ripper();
std::unique_ptr<Model> make_svm();
std::unique_ptr<Model> make_threshold_ranking();

}  // namespace models

const Catalog<Model>& Model::catalog() {
  using namespace models;
  static const Catalog<Model> entries = {
      {"random_forest",
       "Gini trees on bootstrap samples, with random columns at each split. The score is the mean "
       "preictal share of the leaves that a window reaches.",
       make_random_forest,
       {"a random forest"}},
      {"gradient_boosting",
       "Trees that each correct the logistic loss of those before, grown depth-wise or leaf-wise "
       "with XGBoost's objective and histogram method.",
       make_gradient_boosting,
       {"gradient-boosted trees"}},
      {"adaboost",
       "Small trees, each fitted with more weight on the windows that those before got wrong.",
       make_adaboost,
       {"AdaBoost"}},
      {"decision_tree",
       "One pruned tree, in the manner of C4.5.",
       make_decision_tree,
       {"a decision tree"}},
      {"svm",
       "A support vector machine with a Gaussian kernel. The score is the sigmoid of the decision "
       "value: 0.5 at the boundary, but no probability until it is calibrated.",
       make_svm,
       {"an RBF support vector machine"}},
      {"linear_svm",
       "A linear support vector machine with the squared hinge loss and an L1 or L2 penalty. The "
       "score is the sigmoid of the decision value.",
       make_linear_svm,
       {"a linear support vector machine"}},
      {"logistic",
       "Logistic regression with an L1 or L2 penalty.",
       make_logistic,
       {"logistic regression"}},
      {"lstm",
       "Stacked LSTM layers and a dense head, on the sequence of windows that ends with the one "
       "being scored.",
       make_lstm,
       {"an LSTM network"}},
      {"mlp", "A multilayer perceptron of ReLU units.", make_mlp, {"a multilayer perceptron"}},
      {"knn",
       "The preictal share of the nearest training windows, by Euclidean distance.",
       make_knn,
       {"a nearest-neighbour vote"}},
      {"naive_bayes",
       "An independent normal distribution for each column and class.",
       make_naive_bayes,
       {"naive Bayes"}},
      {"one_r",
       "The intervals of the one column that classifies the training windows best.",
       make_one_r,
       {"OneR"}},
      {"ripper",
       "A list of threshold rules, grown and pruned by RIPPER. The score is the preictal share of "
       "the first rule that applies.",
       make_ripper,
       {"RIPPER"}},
      {"threshold_ranking",
       "The sum of the most sensitive and the most specific columns, against the sum of their "
       "preictal means (Detti et al. 2019). It suits features that rise before a seizure.",
       make_threshold_ranking},
      {"external",
       "A program of your own, such as a scikit-learn pipeline or a PyTorch network, on features "
       "or "
       "on raw windows.",
       make_external,
       {"an external model"}},
  };
  return entries;
}

}  // namespace prodrome

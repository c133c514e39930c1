#include <fmt/core.h>

#include "features/catalog.hpp"
#include "features/connectivity/graph.hpp"
#include "features/derived_feature.hpp"

namespace prodrome::dsp {
namespace {

using GraphMeasure = void (Graph::*)(std::span<Lanes>) const;

/// One graph for each of the source's labels, such as the bands of a coherence.
struct GraphColumns : Columns {
  using Columns::Columns;

  void on_batch(std::size_t /*windows*/) override {
    for (std::size_t label = 0; label < graphs.size(); ++label)
      (graphs[label]->*measure)(group(label));
  }

  GraphMeasure measure = nullptr;
  std::vector<const Graph*> graphs;
};

class GraphFeature : public DerivedFeature {
 public:
  GraphFeature(Scope scope, GraphMeasure measure) : scope_(scope), measure_(measure) {}

  void declare(Options& options) override {
    DerivedFeature::declare(options);
    options
        .add("threshold", threshold_,
             "Two channels share an edge if the magnitude of the source exceeds this. The "
             "magnitude is its weight w, and 1 / w its length.")
        .at_least(0);
  }

  std::unique_ptr<Columns> attach(Windows& windows, const std::string& label) const override {
    const Columns& pairs = source(windows);
    if (pairs.scope != Scope::pair) {
      throw UsageError("the source of a graph measure must be a feature of channel pairs",
                       "Use one such as correlation, coherence or wpli.");
    }
    auto columns = std::make_unique<GraphColumns>(windows, scope_, derived_labels(pairs, label));
    columns->measure = measure_;
    columns->history_s = pairs.history_s;
    for (std::size_t i = 0; i < pairs.labels.size(); ++i) {
      const std::string key =
          fmt::format("{} {}", static_cast<const void*>(pairs.group(i).data()), threshold_);
      columns->graphs.push_back(&windows.shared<Graph>(key, pairs.group(i), threshold_));
    }
    return columns;
  }

 private:
  Scope scope_;
  GraphMeasure measure_;
  double threshold_ = 0;
};

}  // namespace

Catalog<Feature> graph_features() {
  const auto make = [](Scope scope, GraphMeasure measure) {
    return [=] { return std::make_unique<GraphFeature>(scope, measure); };
  };
  return {
      {"degree",
       "In the graph of a pair feature, a channel's number of edges k. A count. Without edges: 0.",
       make(Scope::channel, &Graph::degree)},
      {"strength",
       "The sum of the weights of a channel's edges. Unit: the source's. Without edges: 0.",
       make(Scope::channel, &Graph::strength)},
      {"clustering",
       "The mean, over the pairs (i, j) of the neighbours of channel u, of (w_ui w_uj w_ij)^(1/3). "
       "Unit: the source's. With fewer than two edges: 0.",
       make(Scope::channel, &Graph::clustering)},
      {"local_efficiency",
       "The mean, over the pairs (i, j) of the neighbours of channel u, of (w_ui w_uj)^(1/3) / d, "
       "where "
       "d is the shortest path from i to j among those neighbours with edges of length w^(-1/3). "
       "Unit: the source's. With fewer than two edges: 0.",
       make(Scope::channel, &Graph::local_efficiency)},
      {"betweenness",
       "The sum, over the ordered pairs of other channels, of the share of their shortest paths "
       "that "
       "pass through the channel. A count. Without edges: 0.",
       make(Scope::channel, &Graph::betweenness)},
      {"eccentricity",
       "The longest of the shortest paths from a channel to those that it reaches. Unit: 1 / the "
       "source's. Without edges: 0.",
       make(Scope::channel, &Graph::eccentricity)},
      {"global_efficiency",
       "The mean over all pairs of 1 / (their shortest path), or of 0 where there is none. Unit: "
       "the "
       "source's. Without edges: 0.",
       make(Scope::all, &Graph::global_efficiency)},
      {"path_length",
       "The mean shortest path of the pairs that have one. Unit: 1 / the source's. Without edges: "
       "0.",
       make(Scope::all, &Graph::path_length)},
      {"diameter", "The largest eccentricity. Unit: 1 / the source's. Without edges: 0.",
       make(Scope::all, &Graph::diameter)},
      {"radius",
       "The least eccentricity of the channels that have an edge. Unit: 1 / the source's. Without "
       "edges: 0.",
       make(Scope::all, &Graph::radius)},
  };
}

}  // namespace prodrome::dsp

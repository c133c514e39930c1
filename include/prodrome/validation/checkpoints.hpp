#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "prodrome/models/model.hpp"

namespace prodrome {

/// What a finished piece of a training gave, such as one fold.
struct Checkpoint {
  Json details;
  std::vector<float> values;
  std::vector<FittedState> states;
};

/// Holds one training's checkpoints across an interruption. Threads share it.
class CheckpointStore {
 public:
  virtual ~CheckpointStore() = default;
  virtual std::optional<Checkpoint> fetch(const std::string& name) = 0;
  virtual void store(const std::string& name, const Checkpoint& checkpoint) = 0;
};

/// A place in a store. Without a store, nothing is kept.
struct Checkpoints {
  CheckpointStore* store = nullptr;
  std::string name;

  [[nodiscard]] Checkpoints within(const std::string& part) const {
    return {store, name + "/" + part};
  }

  /// What is stored here, or else what `work` gives, which is then stored.
  Checkpoint once(const std::function<Checkpoint()>& work) const {
    if (store == nullptr) return work();
    std::optional<Checkpoint> checkpoint = store->fetch(name);
    if (!checkpoint) store->store(name, checkpoint.emplace(work()));
    return std::move(*checkpoint);
  }
};

}  // namespace prodrome

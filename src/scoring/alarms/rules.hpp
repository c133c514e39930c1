// A new alarm rule is one file here and one line in alarms.cpp.
#pragma once

#include <memory>
#include <utility>

#include "prodrome/scoring/alarms.hpp"

namespace prodrome {

std::unique_ptr<AlarmRule> make_threshold();
std::unique_ptr<AlarmRule> make_firing_power();
std::unique_ptr<AlarmRule> make_sustained();

/// A sum that should reach a threshold exactly must not miss it by rounding.
inline constexpr double kLevelTolerance = 1e-9;

/// A trigger from a function of a Score that keeps its own state.
template <class Function>
std::unique_ptr<Trigger> trigger_from(Function function) {
  struct Adapter final : Trigger {
    explicit Adapter(Function wrapped) : call(std::move(wrapped)) {}
    bool fires(const Score& score) override { return call(score); }
    Function call;
  };
  return std::make_unique<Adapter>(std::move(function));
}

}  // namespace prodrome

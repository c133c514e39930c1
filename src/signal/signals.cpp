#include "prodrome/signal/signals.hpp"

#include <fmt/core.h>

#include <cmath>
#include <list>

#include "prodrome/core/text.hpp"
#include "signal/buffers.hpp"
#include "signal/names.hpp"
#include "simd/rows.hpp"

namespace prodrome {
namespace {

/// A point in the tree of steps: its signal goes to some taps and into further steps.
class Junction : public SignalSink {
 public:
  void push(MatrixView block) override {
    for (SignalSink* sink : sinks_) sink->push(block);
  }

  MatrixSpan room(std::size_t samples) override {
    return sinks_.empty() ? MatrixSpan() : sinks_.front()->room(samples);
  }

  void finish() override {
    for (SignalSink* sink : sinks_) sink->finish();
  }

  void connect(std::span<const Choice<Step>> steps, const SignalShape& shape, SignalSink& tap) {
    if (steps.empty()) {
      sinks_.push_back(&tap);
      return;
    }
    const Choice<Step>& step = steps.front();
    auto branch = std::find_if(branches_.begin(), branches_.end(),
                               [&](const Branch& known) { return known.spec == step.spec(); });
    if (branch == branches_.end()) {
      branch = branches_.insert(branch, {step.spec(), std::make_unique<Junction>(), nullptr});
      branch->step = step->open(shape, *branch->output);
      sinks_.push_back(branch->step.get());
    }
    branch->output->connect(steps.subspan(1), step->output(shape), tap);
  }

 private:
  struct Branch {
    Json spec;
    std::unique_ptr<Junction> output;
    std::unique_ptr<SignalSink> step;
  };
  std::list<Branch> branches_;
  std::vector<SignalSink*> sinks_;
};

/// The root. One NaN would otherwise spread through a filter or z-score to the whole stretch.
class RawJunction : public Junction {
 public:
  void push(MatrixView block) override {
    dsp::for_each_slice(block, [&](MatrixView slice) {
      bool is_finite = true;
      for (std::size_t c = 0; c < slice.rows; ++c) is_finite &= dsp::all_finite(slice.row(c));
      Junction::push(is_finite ? slice : repaired(slice));
    });
  }

  /// A repaired slice is copied, which could move the slices after it.
  MatrixSpan room(std::size_t samples) override {
    return samples <= dsp::kSliceSamples ? Junction::room(samples) : MatrixSpan();
  }

 private:
  MatrixView repaired(MatrixView slice) {
    repaired_.reshape(slice.rows, slice.columns);
    for (std::size_t c = 0; c < slice.rows; ++c) {
      for (std::size_t t = 0; t < slice.columns; ++t) {
        repaired_(c, t) = std::isfinite(slice(c, t)) ? slice(c, t) : 0;
      }
    }
    return repaired_.view();
  }

  Matrix repaired_;
};

/// Calls `visit(step, input)` along a signal's steps, and returns the final shape.
template <class Visit>
SignalShape follow(std::string_view name, const std::vector<Choice<Step>>& steps, SignalShape shape,
                   Visit visit) {
  for (std::size_t i = 0; i < steps.size(); ++i) {
    at_key(fmt::format("signals.{}[{}]", name, i), [&] {
      SignalShape output = steps[i]->output(shape);
      visit(*steps[i], shape);
      shape = std::move(output);
    });
  }
  return shape;
}

}  // namespace

SignalSet SignalSet::from_json(const Json& section) {
  return as_usage_error([&] {
    SignalSet set;
    for (const Json::Member& member : section.members()) {
      at_key(member.first, [&] {
        dsp::check_plain_name(member.first);
        if (to_lower(member.first) == kRawSignal) {
          throw UsageError("the signal \"raw\" always exists and has no steps",
                           "Choose another name.");
        }
        auto steps = read_choices<Step>(member.second);
        for (std::size_t i = 0; i + 1 < steps.size(); ++i) {
          if (steps[i].type() != "analytic") continue;
          throw UsageError("a step follows \"analytic\"", "Make \"analytic\" the last step.");
        }
        set.signals_.push_back({member.first, std::move(steps)});
      });
    }
    return set;
  });
}

Json SignalSet::to_json() const {
  Json section = Json::object();
  for (const Named& signal : signals_) section[signal.name] = write_choices(signal.steps);
  return section;
}

std::vector<std::string> SignalSet::names() const {
  std::vector<std::string> result;
  result.reserve(signals_.size());
  for (const Named& signal : signals_) result.push_back(signal.name);
  return result;
}

const std::vector<Choice<Step>>& SignalSet::steps(std::string_view name) const {
  static const std::vector<Choice<Step>> kNone;
  if (name == kRawSignal) return kNone;
  for (const Named& signal : signals_) {
    if (signal.name == name) return signal.steps;
  }
  std::vector<std::string> known = names();
  known.emplace_back(kRawSignal);
  throw UsageError(fmt::format("unknown signal {}", quote(name)), suggest(name, known));
}

void SignalSet::check_name(std::string_view name) const { static_cast<void>(steps(name)); }

SignalShape SignalSet::shape(std::string_view name, const SignalShape& raw) const {
  return follow(name, steps(name), raw, [](const Step& /*step*/, const SignalShape& /*input*/) {});
}

Reach SignalSet::reach(std::string_view name, const SignalShape& raw) const {
  Reach total;
  follow(name, steps(name), raw, [&](const Step& step, const SignalShape& input) {
    const Reach reach = step.reach(input);
    total = {total.before_s + reach.before_s, total.after_s + reach.after_s,
             total.whole_stretch || reach.whole_stretch};
  });
  return total;
}

std::unique_ptr<SignalSink> SignalSet::open(const SignalShape& raw,
                                            const std::vector<SignalTap>& taps,
                                            Samples samples) const {
  std::unique_ptr<Junction> root =
      samples == Samples::finite ? std::make_unique<Junction>() : std::make_unique<RawJunction>();
  for (const SignalTap& tap : taps) {
    static_cast<void>(shape(tap.signal, raw));
    root->connect(steps(tap.signal), raw, *tap.sink);
  }
  return root;
}

}  // namespace prodrome

#include "features/channel/channel_feature.hpp"

namespace prodrome::dsp {
namespace {

class ChannelColumns : public Columns {
 public:
  ChannelColumns(const Windows& windows, std::vector<std::string> names,
                 std::vector<Measure> measures)
      : Columns(windows, Scope::channel, std::move(names)),
        measures_(std::move(measures)),
        parts_(labels.size()) {}

  void on_channel(std::size_t channel) override {
    std::size_t first = 0;
    for (const Measure& measure : measures_) {
      measure.compute({&parts_[first], measure.parts.size()});
      first += measure.parts.size();
    }
    for (std::size_t label = 0; label < parts_.size(); ++label)
      group(label)[channel] = parts_[label];
  }

 private:
  std::vector<Measure> measures_;
  std::vector<Lanes> parts_;
};

class PlainTimeFeature : public TimeFeature {
 public:
  explicit PlainTimeFeature(std::function<Measure(Windows&)> make) : make_(std::move(make)) {}

 private:
  [[nodiscard]] Measure measure(Windows& windows) const override { return make_(windows); }

  std::function<Measure(Windows&)> make_;
};

}  // namespace

std::unique_ptr<Columns> ChannelFeature::attach(Windows& windows, const std::string& label) const {
  std::vector<std::string> labels;
  std::vector<Measure> measures;
  const auto add = [&](const std::string& source, Windows& input) {
    for (const std::string& part : measures.emplace_back(measure(input)).parts) {
      labels.push_back(join_labels(join_labels(source, label), part));
    }
  };
  if (subbands_) {
    for (const Subband& band : subbands_->attach(windows)) {
      at_place("sub-band " + band.name, [&] { add(band.name, *band.windows); });
    }
  } else {
    add("", windows);
  }
  return std::make_unique<ChannelColumns>(windows, std::move(labels), std::move(measures));
}

void TimeFeature::declare(Options& options) {
  Feature::declare(options);
  SubbandOptions defaults;
  Json schema = options_of(defaults).schema();
  schema["type"] = Json::Array{"object", "null"};
  options.add({"subbands", "Compute it on wavelet coefficients, in columns such as d1_<feature>.",
               std::move(schema),
               [this](const Json& value) {
                 if (!value.is_null()) options_of(subbands_.emplace()).read(value);
               },
               [this] { return subbands_ ? options_of(*subbands_).write() : Json(); }});
}

CatalogEntry<Feature> time_feature(std::string type, std::string summary,
                                   std::function<Measure(Windows&)> measure, Prose prose) {
  return {std::move(type), std::move(summary),
          [make = std::move(measure)] { return std::make_unique<PlainTimeFeature>(make); },
          std::move(prose)};
}

}  // namespace prodrome::dsp

#include "support/edf_builder.hpp"

namespace prodrome::test {

std::string EdfBuilder::bytes() const {
  constexpr int kAnnotationSamples = 60;
  const int width = bdf ? 3 : 2;
  std::vector<Signal> all = signals;
  if (!annotations.empty()) {
    all.push_back({bdf ? "BDF Annotations" : "EDF Annotations", kAnnotationSamples, ""});
  }
  std::string out;
  const auto put = [&](std::string text, std::size_t size, char fill = ' ') {
    text.resize(size, fill);
    out += text;
  };
  put(bdf ? "\377BIOSEMI" : "0", 8);
  put(patient, 80);
  put(recording, 80);
  put(date, 8);
  put(time, 8);
  put(std::to_string(256 * (all.size() + 1)), 8);
  put(reserved, 44);
  put(declared_records.empty() ? std::to_string(records) : declared_records, 8);
  put(record_length, 8);
  put(std::to_string(all.size()), 4);
  for (const Signal& signal : all) put(signal.label, 16);
  put("", 80 * all.size());
  for (const auto field : {&Signal::unit, &Signal::physical_minimum, &Signal::physical_maximum,
                           &Signal::digital_minimum, &Signal::digital_maximum}) {
    for (const Signal& signal : all) put(signal.*field, 8);
  }
  put("", 80 * all.size());
  for (const Signal& signal : all) put(std::to_string(signal.samples), 8);
  put("", 32 * all.size());

  for (int record = 0; record < records; ++record) {
    for (int s = 0; s < static_cast<int>(signals.size()); ++s) {
      for (int i = 0; i < signals[s].samples; ++i) {
        const int digital = value(s, record * signals[s].samples + i);
        for (int byte = 0; byte < width; ++byte) out += static_cast<char>(digital >> (8 * byte));
      }
    }
    if (!annotations.empty()) put(annotations.at(record), kAnnotationSamples * width, '\0');
  }
  return out;
}

std::string stamp(const std::string& time) { return annotation(time, "", ""); }

std::string annotation(const std::string& onset, const std::string& duration,
                       const std::string& text) {
  return "+" + onset + (duration.empty() ? "" : "\x15" + duration) + "\x14" + text + "\x14" + '\0';
}

}  // namespace prodrome::test

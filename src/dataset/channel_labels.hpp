// What a recording's labels say about its channels.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "prodrome/dataset/subject.hpp"

namespace prodrome {

/// canonical_label without the aliases of scalp electrodes.
std::string plain_label(std::string_view label);
/// Whether the label is that of a dummy channel, such as "-".
bool is_dummy_label(std::string_view label);
/// Whether a label in canonical spelling starts with a 10-10 electrode.
bool is_standard(std::string_view spelled);
/// Whether two labels name one channel. MNE tells such a pair apart as "T8-P8-0" and "T8-P8-1".
bool repeats(std::string_view a, std::string_view b);

/// Sets `is_eeg` from the labels. LOC1 is an eye lead by itself, and a depth contact in a row of
/// them. Where most labels name electrodes, one that names none is no EEG.
void guess_from_labels(std::vector<Channel>& channels);

/// How one recording's labels are compared. T3 is T7 only in a scalp montage, and only where that
/// makes no two of its channels one.
class Spelling {
 public:
  explicit Spelling(const std::vector<Channel>& channels);

  [[nodiscard]] bool on_scalp() const { return on_scalp_; }
  [[nodiscard]] std::string of(std::string_view label) const;
  [[nodiscard]] std::string of(const Channel& channel) const;

 private:
  bool on_scalp_ = false;
  bool has_aliases_ = false;
};

/// A channel as the potential of one electrode less that of another. A referential channel's second
/// electrode is a made-up name for its reference.
struct Lead {
  std::size_t channel = 0;
  std::string plus;
  std::string minus;
};

/// The leads of the EEG channels. Of two that are spelled alike, only the first counts.
std::vector<Lead> leads_of(const std::vector<Channel>& channels);

}  // namespace prodrome

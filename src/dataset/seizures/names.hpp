// Which subject or recording a cell of a user's table means.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "prodrome/dataset/subject.hpp"

namespace prodrome {

/// A subject of the data and its recordings, as far as they are known before it is read.
struct SubjectNames {
  std::string subject;
  std::vector<std::string> recordings;
};
using DataNames = std::vector<SubjectNames>;

SubjectNames names_of(const Subject& subject);

/// The form in which a file is compared: that of "folder/Name.edf" is that of "name".
std::string file_key(const std::string& file);

/// Finds a subject's recordings by what a table calls them.
class RecordingFinder {
 public:
  explicit RecordingFinder(const Subject& subject);

  /// The recording that has this name, or else the only one whose name ends in it, as "a_run-02"
  /// does in "2" and "Run 2". Null if there is none.
  [[nodiscard]] const Recording* find(const std::string& file) const;

 private:
  std::multimap<std::string, const Recording*> by_key_;
  /// By each ending of a name, in words and numbers.
  std::multimap<std::string, const Recording*> by_ending_;
};

/// Whether the names are those of two people in one series, as P01 and P02 are.
bool is_another(const std::string& name, const std::string& other);

}  // namespace prodrome

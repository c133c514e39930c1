// Which subject or recording a cell of a user's table means.
#pragma once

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

/// The recording that has this name, or else the only one whose name ends in it, as "a_run-02"
/// does in "2" and "Run 2". Null if there is none.
const Recording* find_recording(const std::string& file, const Subject& subject);

/// Whether the names are those of two people in one series, as P01 and P02 are.
bool is_another(const std::string& name, const std::string& other);

}  // namespace prodrome

// The people of a seizure diary that is given as --data, with the spans that --scored names.
#pragma once

#include "dataset/seizures/diary.hpp"
#include "pipeline/job/provenance.hpp"
#include "prodrome/pipeline/stages.hpp"

namespace prodrome {

struct Diaries {
  Provenance provenance;
  /// The wanted ones. A person with a bad row has failed.
  std::vector<Diary> people;
};

/// A diary that names nobody is that of `unnamed`, or else of a subject with the file's name.
Diaries read_diaries(const DataOptions& data, const Config& config,
                     const std::string& unnamed = {});

}  // namespace prodrome

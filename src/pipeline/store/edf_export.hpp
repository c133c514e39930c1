#pragma once

#include <filesystem>
#include <functional>
#include <vector>

#include "prodrome/dataset/subject.hpp"
#include "prodrome/formats/edf.hpp"
#include "prodrome/formats/npy.hpp"
#include "prodrome/signal/step.hpp"

namespace prodrome {

/// Gives `use` the rows from `first` on of a stored signal, as blocks of channels by samples.
void read_in_blocks(const NpyReader& file, std::size_t first, std::size_t count,
                    const std::function<void(MatrixView)>& use);

/// Writes a stored signal beside itself as EDF+, with its seizures as annotations, and those of
/// `events`, on the timeline, that fall in it. A recording with gaps gives a file for each stretch,
/// whose lengths are in `samples`.
void export_edf(const std::filesystem::path& stored, const SignalShape& shape,
                const std::string& unit, bool looks_ahead, const std::vector<std::size_t>& samples,
                const Recording& recording, const Subject& subject,
                const std::vector<EdfAnnotation>& events);

}  // namespace prodrome

// The events that a dataset keeps in or beside each recording. Errors name the file and the line.
#pragma once

#include <filesystem>
#include <optional>

#include "dataset/found_recording.hpp"
#include "prodrome/dataset/options.hpp"
#include "prodrome/formats/edf.hpp"
#include "prodrome/formats/table.hpp"

namespace prodrome {

/// A recording's start, from a column of BIDS. Nothing if the cell is missing or has only a date.
std::optional<TimeCell> read_bids_clock(const Table& table, std::optional<std::size_t> column);

/// Leaves out the spans that a BIDS _events.tsv marks as no EEG, and gives `found` its other
/// events if `wants_events`. Returns the recording's start, if the file has it.
std::optional<TimeCell> read_bids_events(const std::filesystem::path& path, bool wants_events,
                                         const SeizureTableOptions& options, FoundRecording& found,
                                         Subject& subject);

/// Reads TUSZ's .csv_bi, or the .tse_bi of its older releases.
void read_tusz_labels(const std::filesystem::path& path, const SeizureTableOptions& options,
                      FoundRecording& found, Subject& subject);

void read_annotations(const std::vector<EdfAnnotation>& annotations,
                      const SeizureTableOptions& options, FoundRecording& found, Subject& subject);

}  // namespace prodrome

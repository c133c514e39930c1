// The tables that a dataset keeps beside each recording. Errors name the file and the line.
#pragma once

#include <filesystem>
#include <optional>

#include "dataset/found_recording.hpp"
#include "prodrome/formats/table.hpp"

namespace prodrome {

/// A start in UTC, from a column of BIDS. Nothing if the cell is missing or has only a date.
std::optional<double> read_bids_clock(const Table& table, std::optional<std::size_t> column);

/// Reads from a BIDS _events.tsv the recording's start, and leaves out the spans that are no EEG.
void read_bids_spans(const std::filesystem::path& path, FoundRecording& found, Subject& subject);
/// Reads its marks of seizures.
void read_bids_marks(const std::filesystem::path& path, FoundRecording& found, Subject& subject);

/// Reads the seizures of TUSZ's .csv_bi.
void read_tusz_labels(const std::filesystem::path& path, FoundRecording& found);

}  // namespace prodrome

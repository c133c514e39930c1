#include "dataset/unread_formats.hpp"

#include <fmt/core.h>

#include <array>

#include "prodrome/core/text.hpp"

namespace prodrome {

std::optional<UnreadFormat> unread_format_of(const std::filesystem::path& file) {
  struct Format {
    std::string_view ending;
    const char* name;
    const char* remedy;
  };
  constexpr const char* kWithMne =
      R"(Convert it to EDF, for example with MNE-Python: mne.io.read_raw(path).export("name.edf").)";
  constexpr const char* kExport = "Export it as EDF+ from the program that wrote it.";
  constexpr const char* kUnpack = "Unpack it.";
  constexpr std::array<Format, 16> kFormats = {{{".vhdr", "BrainVision", kWithMne},
                                                {".vmrk", "BrainVision", kWithMne},
                                                {".eeg", "BrainVision or Nihon Kohden", kWithMne},
                                                {".set", "EEGLAB", kWithMne},
                                                {".fif", "FIF", kWithMne},
                                                {".gdf", "GDF", kWithMne},
                                                {".cnt", "Neuroscan or ANT", kWithMne},
                                                {".mff", "EGI", kWithMne},
                                                {".lay", "Persyst", kWithMne},
                                                {".trc", "Micromed", kExport},
                                                {".e", "Nicolet", kExport},
                                                {".erd", "Natus", kExport},
                                                {".mefd", "MEF", kExport},
                                                {".nwb", "NWB", kExport},
                                                {".edf.gz", "compressed EDF", kUnpack},
                                                {".edf.zip", "compressed EDF", kUnpack}}};
  const std::string name = to_lower(file.filename().string());
  for (const Format& format : kFormats) {
    if (!name.ends_with(format.ending)) continue;
    return UnreadFormat{fmt::format("it is in the {} format, which is not read", format.name),
                        format.remedy};
  }
  if (name.ends_with(".mat") && name.find("_ictal_segment_") != std::string::npos)
    return UnreadFormat{"it is a clip of Kaggle's detection challenge, which is not read",
                        kDetectionClipsRemedy};
  return std::nullopt;
}

std::optional<Error> unread_format(const std::filesystem::path& file) {
  const auto format = unread_format_of(file);
  return format ? std::optional(Error(file.string(), format->cause, format->remedy)) : std::nullopt;
}

}  // namespace prodrome

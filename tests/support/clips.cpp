#include "support/clips.hpp"

#include <matio.h>

#include <array>
#include <string>

namespace prodrome::test {

void write_clip(const std::filesystem::path& path, const ClipFile& clip, const Matrix& samples) {
  std::filesystem::create_directories(path.parent_path());
  const char* rate_name = clip.melbourne ? "iEEGsamplingRate" : "sampling_frequency";
  std::array<const char*, 4> fields = {"data", rate_name, "channels", "sequence"};
  std::array<std::size_t, 2> one = {1, 1};
  matvar_t* record =
      Mat_VarCreateStruct("segment_1", 2, one.data(), fields.data(), clip.sequence > 0 ? 4 : 3);
  const auto set = [&](const char* name, matvar_t* value) {
    Mat_VarSetStructFieldByName(record, name, 0, value);
  };
  const auto scalar = [&](double value) {
    return Mat_VarCreate(nullptr, MAT_C_DOUBLE, MAT_T_DOUBLE, 2, one.data(), &value, 0);
  };

  Matrix stored = samples;
  if (!clip.melbourne) transpose(samples.view(), stored);
  std::array<std::size_t, 2> size = {stored.columns(), stored.rows()};
  set("data", Mat_VarCreate(nullptr, MAT_C_SINGLE, MAT_T_SINGLE, 2, size.data(),
                            stored.values().data(), 0));
  set(rate_name, scalar(clip.rate_hz));
  if (clip.sequence > 0) set("sequence", scalar(clip.sequence));
  size = {1, samples.rows()};
  matvar_t* names = Mat_VarCreate(nullptr, MAT_C_CELL, MAT_T_CELL, 2, size.data(), nullptr, 0);
  for (int c = 0; c < static_cast<int>(samples.rows()); ++c) {
    std::u16string name = u"NV_c00";
    name += static_cast<char16_t>('1' + c);
    size = {1, name.size()};
    Mat_VarSetCell(
        names, c, Mat_VarCreate(nullptr, MAT_C_CHAR, MAT_T_UINT16, 2, size.data(), name.data(), 0));
  }
  set("channels", names);

  mat_t* file = Mat_CreateVer(path.c_str(), nullptr,
                              clip.version == MatVersion::hdf5 ? MAT_FT_MAT73 : MAT_FT_MAT5);
  Mat_VarWrite(file, record,
               clip.version == MatVersion::plain ? MAT_COMPRESSION_NONE : MAT_COMPRESSION_ZLIB);
  Mat_VarFree(record);
  Mat_Close(file);
}

}  // namespace prodrome::test

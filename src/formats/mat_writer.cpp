#include "prodrome/formats/mat_writer.hpp"

#include <matio.h>

#include <array>
#include <memory>

#include "prodrome/core/error.hpp"
#include "prodrome/core/files.hpp"

namespace prodrome {
namespace {

matvar_t* create(matio_classes kind, matio_types type, std::array<std::size_t, 2> size,
                 void* data) {
  return Mat_VarCreate(nullptr, kind, type, 2, size.data(), data, 0);
}

matvar_t* variable_of(double& number) {
  return create(MAT_C_DOUBLE, MAT_T_DOUBLE, {1, 1}, &number);
}

matvar_t* variable_of(Matrix& matrix) {
  return create(MAT_C_SINGLE, MAT_T_SINGLE, {matrix.columns(), matrix.rows()},
                matrix.values().data());
}

matvar_t* variable_of(const std::vector<std::string>& texts) {
  matvar_t* cells = create(MAT_C_CELL, MAT_T_CELL, {1, texts.size()}, nullptr);
  int index = 0;
  for (const std::string& text : texts) {
    std::u16string wide(text.begin(), text.end());
    Mat_VarSetCell(cells, index++, create(MAT_C_CHAR, MAT_T_UINT16, {1, wide.size()}, wide.data()));
  }
  return cells;
}

}  // namespace

void write_mat_struct(const std::filesystem::path& path, const std::string& name,
                      std::vector<MatField> fields, MatVersion version) {
  std::vector<const char*> names;
  names.reserve(fields.size());
  for (const MatField& field : fields) names.push_back(field.first.c_str());
  std::array<std::size_t, 2> one = {1, 1};
  const std::unique_ptr<matvar_t, decltype(&Mat_VarFree)> record(
      Mat_VarCreateStruct(name.c_str(), 2, one.data(), names.data(),
                          static_cast<unsigned>(names.size())),
      Mat_VarFree);
  for (MatField& field : fields) {
    Mat_VarSetStructFieldByName(
        record.get(), field.first.c_str(), 0,
        std::visit([](auto& value) { return variable_of(value); }, field.second));
  }

  PendingPath pending(path);
  // The library's own header would hold the date.
  const bool is_hdf5 = version == MatVersion::hdf5;
  mat_t* file = Mat_CreateVer(pending.temporary().c_str(),
                              is_hdf5 ? "MATLAB 7.3 MAT-file" : "MATLAB 5.0 MAT-file",
                              is_hdf5 ? MAT_FT_MAT73 : MAT_FT_MAT5);
  const bool written =
      file != nullptr &&
      Mat_VarWrite(file, record.get(),
                   version == MatVersion::plain ? MAT_COMPRESSION_NONE : MAT_COMPRESSION_ZLIB) == 0;
  if (file == nullptr || Mat_Close(file) != 0 || !written) {
    throw Error(path.string(), "it cannot be written", "Check the folder and the free space.");
  }
  pending.commit();
}

}  // namespace prodrome

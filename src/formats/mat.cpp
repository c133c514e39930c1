#include "prodrome/formats/mat.hpp"

#include <fmt/core.h>
#include <matio.h>

#include <algorithm>
#include <array>
#include <climits>
#include <cstring>
#include <mutex>

#include "formats/mat_hdf5.hpp"
#include "prodrome/core/encoding.hpp"
#include "prodrome/core/error.hpp"
#include "prodrome/core/files.hpp"
#include "prodrome/core/text.hpp"

namespace prodrome {
namespace {

constexpr std::size_t kHeaderBytes = 128;
/// Deflate cannot do better, so a field that claims more is damaged.
constexpr std::size_t kBestCompression = 1100;

/// A larger field is read in parts. Each part of a compressed one is inflated from its start.
constexpr std::size_t kMostBytesAtOnce = 200 << 20;

/// Version 7.3 files are read by HDF5, which one thread at a time may use.
std::recursive_mutex hdf5_mutex;

/// Calls `use` with a pointer to the values, of whatever type they are. False if not numeric.
template <class Use>
bool visit_numbers(const matvar_t& variable, Use use) {
  const auto as = [&]<class T>(T /*type*/) {
    use(static_cast<const T*>(variable.data));
    return true;
  };
  switch (variable.class_type) {
    case MAT_C_DOUBLE:
      return as(double{});
    case MAT_C_SINGLE:
      return as(float{});
    case MAT_C_INT8:
      return as(std::int8_t{});
    case MAT_C_UINT8:
      return as(std::uint8_t{});
    case MAT_C_INT16:
      return as(std::int16_t{});
    case MAT_C_UINT16:
      return as(std::uint16_t{});
    case MAT_C_INT32:
      return as(std::int32_t{});
    case MAT_C_UINT32:
      return as(std::uint32_t{});
    case MAT_C_INT64:
      return as(std::int64_t{});
    case MAT_C_UINT64:
      return as(std::uint64_t{});
    default:
      return false;
  }
}

}  // namespace

struct MatStruct::Handles {
  std::filesystem::path path;
  std::uint64_t file_bytes = 0;
  std::unique_lock<std::recursive_mutex> lock;
  /// A mended copy, which is removed again.
  std::optional<PendingPath> copy;
  std::unique_ptr<mat_t, decltype(&Mat_Close)> file{nullptr, Mat_Close};
  std::vector<std::unique_ptr<matvar_t, decltype(&Mat_VarFree)>> variables;
  /// One of them, unless they are the fields themselves.
  matvar_t* record = nullptr;

  [[noreturn]] void fail(const std::string& cause) const {
    throw Error(path.string(), cause, "Download it again, or move it out of the folder.");
  }

  /// matio reads past the end of a cut-off file without complaint, so its length is checked here.
  void check_header() {
    const InputFile input(path);
    file_bytes = input.size();
    if (file_bytes < kHeaderBytes + 8) fail("it is too short for a MAT file");
    const std::string header = input.read(0, kHeaderBytes);
    const bool little = header.ends_with("IM");
    if (!little && !header.ends_with("MI")) fail("it is not a MAT file of version 5 or 7.3");
    if (header[little ? 125 : 124] == 2) {
      lock = std::unique_lock(hdf5_mutex);
      silence_hdf5();
      return;
    }
    for (std::uint64_t offset = kHeaderBytes; offset + 8 <= file_bytes;) {
      std::string length = input.read(offset + 4, 4);
      if (!little) std::reverse(length.begin(), length.end());
      std::uint32_t bytes = 0;
      std::memcpy(&bytes, length.data(), sizeof bytes);
      offset += 8 + std::uint64_t{bytes};
      if (offset > file_bytes) fail("the file is cut off");
    }
  }

  bool find_struct(const std::filesystem::path& source) {
    variables.clear();
    file.reset(Mat_Open(source.c_str(), MAT_ACC_RDONLY));
    if (!file) fail("it is damaged or cut off");
    while (matvar_t* next = Mat_VarReadNextInfo(file.get())) {
      variables.emplace_back(next, Mat_VarFree);
    }
    const matvar_t* data = field("data");
    if (data != nullptr && visit_numbers(*data, [](const auto* /*values*/) {})) return true;
    for (const auto& variable : variables) {
      if (record == nullptr && variable->class_type == MAT_C_STRUCT) record = variable.get();
    }
    return record != nullptr;
  }

  bool find_struct_in_copy() {
    const std::filesystem::path& source =
        copy.emplace(std::filesystem::temp_directory_path() / "clip.mat").temporary();
    write_file(source, read_file(path));
    return widen_class_names(source) && find_struct(source);
  }

  [[nodiscard]] matvar_t* field(const std::string& name) const {
    if (record != nullptr) return Mat_VarGetStructFieldByName(record, name.c_str(), 0);
    for (const auto& variable : variables) {
      if (variable->name != nullptr && variable->name == name) return variable.get();
    }
    return nullptr;
  }

  /// The number of elements, once it is known that the file could hold them.
  [[nodiscard]] std::size_t count(const matvar_t& variable) const {
    double elements = variable.rank > 0 ? 1 : 0;
    for (int i = 0; i < variable.rank; ++i) elements *= static_cast<double>(variable.dims[i]);
    if (elements > static_cast<double>(file_bytes * kBestCompression)) {
      fail("a field claims more values than the file can hold");
    }
    return static_cast<std::size_t>(elements);
  }

  void load(matvar_t& variable) const {
    if (variable.data != nullptr || count(variable) == 0) return;
    if (Mat_VarReadDataAll(file.get(), &variable) != 0 || variable.data == nullptr) {
      fail("its values are damaged");
    }
  }

  [[nodiscard]] matvar_t& numeric(const std::string& name) const {
    matvar_t* variable = field(name);
    if (variable == nullptr || variable->rank != 2 || variable->isComplex != 0 ||
        !visit_numbers(*variable, [](const auto* /*values*/) {})) {
      fail(fmt::format("its struct has no real matrix named {}", quote(name)));
    }
    return *variable;
  }
};

MatStruct::MatStruct(const std::filesystem::path& path) : handles_(std::make_unique<Handles>()) {
  // matio would print its complaints; they are reported as errors here instead.
  static const int silenced = Mat_LogInitFunc("prodrome", [](int /*level*/, auto /*text*/) {});
  (void)silenced;
  Handles& handles = *handles_;
  handles.path = path;
  handles.check_header();
  const bool is_hdf5 = handles.lock.owns_lock();
  if (!handles.find_struct(path) && !(is_hdf5 && handles.find_struct_in_copy())) {
    handles.fail("it holds no readable struct, and may be cut off");
  }
}

MatStruct::~MatStruct() = default;

bool MatStruct::is_bare() const { return handles_->record == nullptr; }

std::pair<std::size_t, std::size_t> MatStruct::size(const std::string& field) const {
  const matvar_t& variable = handles_->numeric(field);
  if (handles_->count(variable) == 0) return {0, 0};
  return {variable.dims[0], variable.dims[1]};
}

void MatStruct::read_values(const std::string& field,
                            const std::function<void(std::span<const float>)>& use) const {
  const std::pair<std::size_t, std::size_t> shape = size(field);
  const std::size_t rows = shape.first;
  const std::size_t columns = shape.second;
  matvar_t& variable = handles_->numeric(field);
  const auto hand_on = [&](const auto* values, std::size_t count) {
    std::vector<float> piece;
    for (std::size_t done = 0; done < count; done += piece.size()) {
      piece.resize(std::min<std::size_t>(count - done, 1U << 16U));
      for (std::size_t i = 0; i < piece.size(); ++i)
        piece[i] = static_cast<float>(values[done + i]);
      use(piece);
    }
  };
  if (rows * columns * Mat_SizeOfClass(variable.class_type) <= kMostBytesAtOnce) {
    handles_->load(variable);
    visit_numbers(variable, [&](const auto* values) { hand_on(values, rows * columns); });
    return;
  }
  if (rows * columns > INT_MAX) handles_->fail("a field has more values than can be read");
  visit_numbers(variable, [&]<class T>(const T* /*type*/) {
    const std::size_t most = std::max<std::size_t>(kMostBytesAtOnce / sizeof(T) / rows, 1);
    std::vector<T> part(rows * most);
    for (std::size_t first = 0; first < columns; first += most) {
      const std::size_t count = std::min(most, columns - first);
      std::array start = {0, static_cast<int>(first)};
      std::array stride = {1, 1};
      std::array edge = {static_cast<int>(rows), static_cast<int>(count)};
      if (Mat_VarReadData(handles_->file.get(), &variable, part.data(), start.data(), stride.data(),
                          edge.data()) != 0)
        handles_->fail("its values are damaged");
      hand_on(part.data(), rows * count);
    }
  });
}

std::optional<double> MatStruct::number(const std::string& field) const {
  const matvar_t* found = handles_->field(field);
  if (found == nullptr || handles_->count(*found) == 0) return std::nullopt;
  matvar_t& variable = handles_->numeric(field);
  handles_->load(variable);
  double value = 0;
  visit_numbers(variable, [&](const auto* values) { value = static_cast<double>(values[0]); });
  return value;
}

std::vector<std::string> MatStruct::texts(const std::string& field) const {
  std::vector<std::string> texts;
  matvar_t* cells = handles_->field(field);
  if (cells == nullptr || cells->class_type != MAT_C_CELL) return texts;
  for (std::size_t i = 0; i < handles_->count(*cells); ++i) {
    matvar_t* cell = Mat_VarGetCell(cells, static_cast<int>(i));
    if (cell == nullptr || cell->class_type != MAT_C_CHAR) return {};
    handles_->load(*cell);
    if (cell->data == nullptr) return {};
    // Channel names are ASCII, stored in units of one or two bytes.
    std::string text(static_cast<const char*>(cell->data), cell->nbytes);
    std::erase(text, '\0');
    texts.push_back(to_utf8(trim(text)));
  }
  return texts;
}

}  // namespace prodrome

#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "prodrome/core/matrix.hpp"

namespace prodrome {

/// The first struct in a MATLAB file (version 5, compressed or not, or 7.3), whatever its name.
/// If the file has a matrix named `data`, its variables stand for the fields. Errors name the file.
class MatStruct {
 public:
  explicit MatStruct(const std::filesystem::path& path);
  MatStruct(const MatStruct&) = delete;
  MatStruct& operator=(const MatStruct&) = delete;
  ~MatStruct();

  /// Whether the fields are the file's variables.
  [[nodiscard]] bool is_bare() const;
  /// The rows and columns of a numeric field, without reading its values.
  [[nodiscard]] std::pair<std::size_t, std::size_t> size(const std::string& field) const;
  /// The values of a numeric field of any class, column by column as MATLAB stores them. They come
  /// a piece at a time, in bounded memory.
  void read_values(const std::string& field,
                   const std::function<void(std::span<const float>)>& use) const;
  /// Empty if the field is absent or empty.
  [[nodiscard]] std::optional<double> number(const std::string& field) const;
  /// A cell array of text; empty if the field is absent or something else.
  [[nodiscard]] std::vector<std::string> texts(const std::string& field) const;

 private:
  struct Handles;
  std::unique_ptr<Handles> handles_;
};

}  // namespace prodrome

#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "prodrome/core/matrix.hpp"

namespace prodrome {

enum class MatVersion : std::uint8_t { plain, compressed, hdf5 };

/// A number, a cell array of ASCII texts, or a matrix. MATLAB stores by column, so it sees the
/// matrix's transpose.
using MatField = std::pair<std::string, std::variant<double, std::vector<std::string>, Matrix>>;

/// Writes a MATLAB file that holds one struct. Only one thread at a time may write `hdf5`.
void write_mat_struct(const std::filesystem::path& path, const std::string& name,
                      std::vector<MatField> fields, MatVersion version = MatVersion::plain);

}  // namespace prodrome

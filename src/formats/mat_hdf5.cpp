#include "formats/mat_hdf5.hpp"

#include <hdf5.h>

#include <array>

namespace prodrome {
namespace {

constexpr const char* kClass = "MATLAB_class";

/// An HDF5 identifier of any kind, released on destruction.
class Id {
 public:
  explicit Id(hid_t id) : id_(id) {}
  Id(const Id&) = delete;
  Id& operator=(const Id&) = delete;
  ~Id() { H5Idec_ref(id_); }
  operator hid_t() const { return id_; }

 private:
  hid_t id_;
};

herr_t widen(hid_t root, const char* path, const H5L_info_t* /*link*/, void* /*data*/) {
  const Id object(H5Oopen(root, path, H5P_DEFAULT));
  if (H5Aexists(object, kClass) <= 0) return 0;
  std::array<char, 64> name{};
  const Id type(H5Tcopy(H5T_C_S1));
  H5Tset_size(type, name.size());
  if (H5Aread(Id(H5Aopen(object, kClass, H5P_DEFAULT)), type, name.data()) < 0) return -1;
  if (H5Adelete(object, kClass) < 0) return -1;
  const Id scalar(H5Screate(H5S_SCALAR));
  return H5Awrite(Id(H5Acreate2(object, kClass, type, scalar, H5P_DEFAULT, H5P_DEFAULT)), type,
                  name.data());
}

}  // namespace

void silence_hdf5() { H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr); }

bool widen_class_names(const std::filesystem::path& path) {
  const Id file(H5Fopen(path.c_str(), H5F_ACC_RDWR, H5P_DEFAULT));
  return H5Lvisit(file, H5_INDEX_NAME, H5_ITER_NATIVE, widen, nullptr) >= 0;
}

}  // namespace prodrome

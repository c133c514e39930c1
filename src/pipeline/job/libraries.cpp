#include "pipeline/job/libraries.hpp"

#include <fftw3.h>
#include <linear.h>
#include <oneapi/dnnl/dnnl.h>
#include <xgboost/c_api.h>

#include "models/svm/libsvm.hpp"

#ifdef __GLIBC__
#include <gnu/libc-version.h>
#endif

namespace prodrome {

Json library_versions() {
  int major = 0;
  int minor = 0;
  int patch = 0;
  XGBoostVersion(&major, &minor, &patch);
  const dnnl_version_t& dnnl = *dnnl_version();
  Json versions = Json::object({{"xgboost", Json::Array{major, minor, patch}},
                                {"onednn", Json::Array{dnnl.major, dnnl.minor, dnnl.patch}},
                                {"libsvm", libsvm_version},
                                {"liblinear", liblinear_version},
                                {"fftw", static_cast<const char*>(fftwf_version)}});
#ifdef __GLIBC__
  versions["libm"] = gnu_get_libc_version();
#endif
  return versions;
}

}  // namespace prodrome

pkg_check_modules(HWY_CONTRIB REQUIRED IMPORTED_TARGET GLOBAL libhwy-contrib)
foreach(library IN ITEMS dnnl svm xgboost)
  find_library(PRODROME_${library}_LIBRARY ${library} REQUIRED)
  list(APPEND libraries ${PRODROME_${library}_LIBRARY})
endforeach()

# gomp is the OpenMP runtime that oneDNN and XGBoost were built with; see one_thread.hpp.
prodrome_module(models prodrome_highway PkgConfig::HWY_CONTRIB ${libraries}
                ${LIBLINEAR_LIBRARY} gomp)

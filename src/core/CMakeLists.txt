find_package(nlohmann_json REQUIRED)
find_package(spdlog REQUIRED)
find_package(TBB REQUIRED)
pkg_check_modules(XXHASH REQUIRED IMPORTED_TARGET GLOBAL libxxhash)
pkg_check_modules(ICU REQUIRED IMPORTED_TARGET GLOBAL icu-uc icu-i18n)

prodrome_module(core nlohmann_json::nlohmann_json spdlog::spdlog TBB::tbb PkgConfig::XXHASH
                PkgConfig::ICU prodrome_highway)
set_source_files_properties(version.cpp PROPERTIES
                            COMPILE_DEFINITIONS PRODROME_VERSION="${PROJECT_VERSION}")

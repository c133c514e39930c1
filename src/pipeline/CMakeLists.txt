prodrome_module(pipeline ${CMAKE_DL_LIBS} Boost::headers ${LIBLINEAR_LIBRARY})

# The presets are built in, so that they are found wherever the programs are.
file(GLOB preset_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/configs/*.json)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${preset_files})
set(PRESET_ENTRIES "")
foreach(file IN LISTS preset_files)
  cmake_path(GET file STEM name)
  file(READ ${file} text)
  string(APPEND PRESET_ENTRIES "{\"${name}\", R\"preset(${text})preset\"},\n")
endforeach()
file(CONFIGURE OUTPUT presets.inc CONTENT "@PRESET_ENTRIES@" @ONLY)
target_include_directories(prodrome_pipeline PRIVATE ${CMAKE_CURRENT_BINARY_DIR})

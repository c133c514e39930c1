string(JOIN "," modules ${PRODROME_MODULES})
target_compile_definitions(${target} PRIVATE SOURCE_FOLDER="${PROJECT_SOURCE_DIR}"
                                             MODULES="${modules}")
target_link_libraries(${target} PRIVATE ${CMAKE_DL_LIBS})

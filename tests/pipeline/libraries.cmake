target_compile_definitions(${target} PRIVATE SOURCE_FOLDER="${PROJECT_SOURCE_DIR}"
                                             MODULES="$<JOIN:${PRODROME_MODULES}, >")

# The man pages, the completion, the schema of configs and commands.md, in build/manual/.
add_executable(write-manual completion.cpp main.cpp man.cpp manual.cpp markdown.cpp)
target_link_libraries(write-manual PRIVATE prodrome_command fmt::fmt)
target_compile_options(write-manual PRIVATE -O0)
set_target_properties(write-manual PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})

set(manual ${PROJECT_BINARY_DIR}/manual)
add_custom_command(OUTPUT ${manual}/commands.md
                   COMMAND write-manual ${CMAKE_RUNTIME_OUTPUT_DIRECTORY} ${manual}
                   DEPENDS write-manual prodrome ${PRODROME_COMMANDS}
                   COMMENT "Writing the manual pages" VERBATIM)
add_custom_target(manual DEPENDS ${manual}/commands.md)
# Whoever has built the programs can install them.
add_dependencies(prodrome_main manual)

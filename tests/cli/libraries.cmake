add_dependencies(${target} prodrome_main)
target_compile_definitions(${target} PRIVATE SOURCE_FOLDER="${PROJECT_SOURCE_DIR}")

add_test(NAME cli.Download COMMAND ${CMAKE_CURRENT_LIST_DIR}/download_test.sh)
set_tests_properties(cli.Download PROPERTIES SKIP_RETURN_CODE 77)
add_test(NAME cli.Docs COMMAND ${CMAKE_CURRENT_LIST_DIR}/docs_test.sh $<TARGET_FILE:prodrome_main>)

add_test(NAME cli.Manual COMMAND ${CMAKE_CURRENT_LIST_DIR}/manual_test.sh ${PROJECT_BINARY_DIR})

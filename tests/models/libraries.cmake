# The peer of the SVM's solver.
find_library(PRODROME_svm_LIBRARY svm REQUIRED)
target_link_libraries(${target} PRIVATE ${PRODROME_svm_LIBRARY})
target_compile_definitions(${target} PRIVATE TESTS_FOLDER="${PROJECT_SOURCE_DIR}/tests")

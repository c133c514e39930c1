# EDFlib is the independent reader.
target_link_libraries(${target} PRIVATE ${EDFLIB_LIBRARY})

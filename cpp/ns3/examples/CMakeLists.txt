build_lib_example(
  NAME dymokit-example
  SOURCE_FILES dymokit-example.cc
  LIBRARIES_TO_LINK ${libdymokit} ${libapplications}
)

# dymokit as a contrib module: link this folder into an ns-3 tree as contrib/dymokit.
file(REAL_PATH ${CMAKE_CURRENT_SOURCE_DIR} dymokit_module)
get_filename_component(dymokit_root ${dymokit_module}/../.. ABSOLUTE)
if(NOT EXISTS ${dymokit_root}/Cargo.toml)
  message(FATAL_ERROR "contrib/dymokit must be a link to cpp/ns3 in dymokit's checkout, not a copy")
endif()
find_program(DYMOKIT_CARGO cargo HINTS $ENV{HOME}/.cargo/bin)
if(NOT DYMOKIT_CARGO)
  message(FATAL_ERROR "dymokit needs Rust: install it from https://rustup.rs")
endif()

# Shared, as the headers call it from the user's own programs too.
set(dymokit_core
    ${dymokit_root}/out/cargo/release/${CMAKE_SHARED_LIBRARY_PREFIX}dymokit_ffi${CMAKE_SHARED_LIBRARY_SUFFIX}
)
add_custom_target(
  dymokit-core
  COMMAND ${DYMOKIT_CARGO} build --quiet --release --locked -p dymokit-ffi --target-dir out/cargo
  WORKING_DIRECTORY ${dymokit_root}
  BYPRODUCTS ${dymokit_core}
)

build_lib(
  LIBNAME dymokit
  SOURCE_FILES
    helper/dymokit-helper.cc
    model/dymokit-agent.cc
    model/dymokit-attributes.cc
    model/dymokit-datagram.cc
    model/dymokit-ip-routing.cc
    model/dymokit-link-monitor.cc
    model/dymokit-routing.cc
    model/dymokit-routing6.cc
    model/dymokit-warnings.cc
    model/dymokit-wifi-monitor.cc
    model/dymokit-wpan-monitor.cc
  HEADER_FILES
    helper/dymokit-helper.h
    model/dymokit-agent.h
    model/dymokit-checker.h
    model/dymokit-datagram.h
    model/dymokit-ip-routing.h
    model/dymokit-ip-version.h
    model/dymokit-link-monitor.h
    model/dymokit-routing.h
    model/dymokit-routing6.h
  LIBRARIES_TO_LINK ${libinternet} ${libwifi} ${dymokit_core}
  TEST_SOURCES test/dymokit-test-suite.cc
)
add_dependencies(${libdymokit} dymokit-core)

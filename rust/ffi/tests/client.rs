//! `client.c`, built as strict C99 against the static and the shared library.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::Path;
use std::process::Command;

#[test]
fn a_plain_c_program_routes_through_either_library() {
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join("client");
    let mut build = cc::Build::new();
    build.target(target_triple::TARGET).host(target_triple::HOST).opt_level(0).cargo_metadata(false);
    build.std("c99").flag("-pedantic").warnings(true).warnings_into_errors(true);
    build.include(here.join("../../cpp/include"));
    for library in ["libdymokit_ffi.a".to_owned(), format!("{DLL_PREFIX}dymokit_ffi{DLL_SUFFIX}")] {
        let mut compile = build.get_compiler().to_command();
        compile.arg(here.join("tests/client.c"));
        compile.arg(std::env::current_exe().unwrap().with_file_name(&library));
        assert!(compile.args(["-lpthread", "-ldl", "-lm", "-o"]).arg(&program).status().unwrap().success());
        assert!(Command::new(&program).status().unwrap().success(), "{library}");
    }
}

//! `client.c`, built as strict C99 against the static and the shared library.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::Path;
use std::process::Command;

#[test]
fn a_plain_c_program_routes_through_either_library() {
    let (here, program) =
        (Path::new(env!("CARGO_MANIFEST_DIR")), Path::new(env!("CARGO_TARGET_TMPDIR")).join("client"));
    for library in ["libdymokit_ffi.a".to_owned(), format!("{DLL_PREFIX}dymokit_ffi{DLL_SUFFIX}")] {
        let mut compile = Command::new("cc");
        compile
            .args(["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "-I"])
            .arg(here.join("../../cpp/include"));
        compile
            .arg(here.join("tests/client.c"))
            .arg(std::env::current_exe().unwrap().with_file_name(&library));
        assert!(compile.args(["-lpthread", "-ldl", "-lm", "-o"]).arg(&program).status().unwrap().success());
        assert!(Command::new(&program).status().unwrap().success(), "{library}");
    }
}

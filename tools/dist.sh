#!/bin/sh
# Writes the archive that needs no Rust: the command and the core ready-built, beside the committed C++, NED and studies.
# Zig links the command against glibc 2.17, the oldest that Rust supports.
set -eu
cd "$(dirname "$0")/.."
name=dymokit-$1 work=$PWD/out/dist triple=x86_64-unknown-linux-gnu
stage=$work/$name
git diff --quiet HEAD || { echo "commit your changes first: the archive's sources are those of HEAD" >&2; exit 1; }

[ -d "$work/tools" ] || python3 -m pip install --quiet --disable-pip-version-check --target "$work/tools" ziglang==0.14.1 cargo-zigbuild==0.20.1
export PATH="$work/tools/bin:$PATH" PYTHONPATH="$work/tools" CARGO_TARGET_DIR="$work/target"
# Panic messages would else name the folders of whoever built it.
export RUSTFLAGS="--remap-path-prefix=$PWD=. --remap-path-prefix=${CARGO_HOME:-$HOME/.cargo}/registry/src=crates"
cargo zigbuild --quiet --release --locked --no-default-features --target $triple.2.17 -p dymokit -p dymokit-ffi

rm -rf "$stage"
mkdir -p "$stage/bin" "$stage/lib"
git archive HEAD -- . ':!rust' ':!Cargo.*' ':!build.rs' ':!rustfmt.toml' ':!ruff.toml' ':!.cargo' ':!.ci' ':!cpp/ns3' ':!tools/dist.sh' | tar -x -C "$stage"
git archive HEAD rust/extension/src rust/extension/python ':(glob)rust/**/README.md' | tar -x -C "$stage"
strip -o "$stage/bin/dymokit" "$CARGO_TARGET_DIR/$triple/release/dymokit"
strip --strip-debug -o "$stage/lib/libdymokit_ffi.a" "$CARGO_TARGET_DIR/$triple/release/libdymokit_ffi.a"
echo "-lgcc_s -lutil -lrt -lpthread -lm -ldl -lc" >"$stage/lib/link-flags"

# The licences of the crates and of Rust's own library, which are in both files.
mkdir "$stage/licenses"
cp "$(rustc --print sysroot)"/share/doc/rust/COPYRIGHT-library.html "$stage/licenses/rust-standard-library.html"
cargo tree --locked --no-default-features --target $triple -p dymokit -p dymokit-ffi --edges normal --prefix none --format '{p} {l}' |
    sed 's/ (\*)$//; s/ (proc-macro)//' | grep -v '^dymokit\|^$' | sort -u >"$stage/licenses/crates.txt"
while read -r crate version _; do
    mkdir -p "$stage/licenses/$crate-${version#v}"
    find "${CARGO_HOME:-$HOME/.cargo}"/registry/src/*/"$crate-${version#v}" -maxdepth 1 -type f \
        \( -iname 'licen[cs]e*' -o -iname 'copying*' -o -iname 'copyright*' -o -iname 'notice*' -o -iname unlicense \) \
        -exec cp {} "$stage/licenses/$crate-${version#v}" ';'
done <"$stage/licenses/crates.txt"

tar -czf "out/$name-linux-x86_64.tar.gz" --owner=0 --group=0 -C "$work" "$name"
echo "Wrote out/$name-linux-x86_64.tar.gz"

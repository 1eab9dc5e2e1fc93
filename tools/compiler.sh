#!/bin/sh
# Runs the C++ compiler for cargo's build scripts, or says how to get one.
for compiler in c++ g++ clang++; do
    if command -v "$compiler" >/dev/null; then
        exec "$compiler" "$@"
    fi
done
echo "dymokit needs a C++20 compiler for ns-3: install one (Debian: apt install g++), or name yours in CXX." >&2
exit 1

# Builds the INET plugin, cpp/inet/libdymokit.so. `make MODE=debug` builds the one for debug runs.
MODE ?= release

ifeq ($(OS),Windows_NT)
$(error dymokit does not build on Windows itself. Install WSL2 with `wsl --install`, and build OMNeT++, INET and dymokit inside it: see docs/install.md)
endif

.PHONY: all clean cleanall makefiles
all clean cleanall makefiles:
	+@tools/make-plugin.sh $@ MODE=$(MODE)

# The committed sources as one file: unpack it, and `cargo install --locked --path` that folder.
VERSION = $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
.PHONY: package
package:
	mkdir -p out
	git archive --prefix=dymokit-$(VERSION)/ --output=out/dymokit-$(VERSION).tar.gz HEAD

# The same for users of INET who have no Rust: out/dymokit-VERSION-linux-x86_64.tar.gz.
.PHONY: dist
dist:
	tools/dist.sh $(VERSION)

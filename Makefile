# Builds the INET plugin, cpp/inet/libdymokit.so. `make MODE=debug` builds the one for debug runs.
MODE ?= release

.PHONY: all clean cleanall makefiles
all clean cleanall makefiles:
	+@tools/make-plugin.sh $@ MODE=$(MODE)

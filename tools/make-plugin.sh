#!/bin/sh
# Runs make in cpp/inet, with a Makefile made from the same options that the IDE uses.
set -eu
cd "$(dirname "$0")/../cpp/inet"
found=$(../../tools/find-inet.sh)
omnetpp=$(echo "$found" | sed -n 's/^OMNETPP_ROOT=//p')
PATH=$omnetpp/bin:$PATH

# The --meta: options are for the IDE alone; makefrag finds INET in their place.
options=$(sed -n 's/.*makemake-options="\([^"]*\)".*/\1/p' ../../.oppbuildspec | sed 's/--meta:[^ ]*//g')
# A new Makefile rebuilds everything, so it is made only when something in it would change.
stamp="$found $options $(cksum makefrag) $(find . -name '*.cc' ! -name '*_m.cc' -o -name '*.msg' | sort)"
if [ ! -f Makefile ] || [ -n "$(find Makefile -newer ../../out/makefile.stamp 2>/dev/null)" ] ||
    [ "$stamp" != "$(cat ../../out/makefile.stamp 2>/dev/null)" ]; then
    # shellcheck disable=SC2086 # the options are words
    opp_makemake -f $options -P../..
    mkdir -p ../../out
    echo "$stamp" >../../out/makefile.stamp
fi
[ "$1" = makefiles ] || exec make --no-print-directory "$@"

#!/bin/sh
# Runs make in cpp/inet, with a Makefile made from the same options that the IDE uses.
set -eu
cd "$(dirname "$0")/../cpp/inet"
found=$(../../tools/find-inet.sh)
omnetpp=$(echo "$found" | sed -n 's/^OMNETPP_ROOT=//p')
inet=$(echo "$found" | sed -n 's/^INET_ROOT=//p')
PATH=$omnetpp/bin:$PATH

# The --meta: options are the IDE's way to say what the last line spells out.
options=$(sed -n 's/.*makemake-options="\([^"]*\)".*/\1/p' ../../.oppbuildspec | sed 's/--meta:[^ ]*//g')
# A new Makefile rebuilds everything, so it is made only when something in it would change.
stamp="$found $options $(cksum makefrag) $(find . -name '*.cc' ! -name '*_m.cc' -o -name '*.msg' | sort)"
if [ ! -f Makefile ] || [ "$stamp" != "$(cat ../../out/makefile.stamp 2>/dev/null)" ]; then
    # shellcheck disable=SC2016,SC2086 # make expands $(...), and the options are words
    opp_makemake -f $options -P../.. -KINET_PROJ="$inet" -DINET_IMPORT '-I$(INET_PROJ)/src' '-L$(INET_PROJ)/src' '-lINET$(D)'
    mkdir -p ../../out
    echo "$stamp" >../../out/makefile.stamp
fi
[ "$1" = makefiles ] || exec make --no-print-directory "$@"

#!/bin/sh
# Prints where OMNeT++ and INET are, as two lines: OMNETPP_ROOT=... and INET_ROOT=...
# It looks in those variables, on the PATH, beside the checkout, and in ~/.config/dymokit/paths,
# which holds the same two lines. If one is missing or unsupported it says so, and exits with 1.
set -u
checkout=$(cd "$(dirname "$0")/.." && pwd)
config=${XDG_CONFIG_HOME:-${HOME:-}/.config}/dymokit/paths
supported="dymokit supports OMNeT++ 6.1 or later with INET 4.5"

fail() {
    echo "$1" >&2
    exit 1
}

configured() {
    [ -f "$config" ] && tr -d '\r' <"$config" | sed -n "s/^[^#A-Z]*$1[[:space:]]*=[[:space:]]*//p" | tail -n 1 | sed "s|^~|${HOME:-}|"
}

# The folder above the one that holds a command.
above() {
    found=$(command -v "$1") && dirname "$(dirname "$found")"
}

# first NAME MARK NAMED FOLDER...: NAMED if it is set, or else the first folder that holds the file MARK.
first() {
    name=$1 mark=$2 named=$3
    shift 3
    if [ -n "$named" ]; then
        [ -f "$named/$mark" ] || fail "$name is $named, which has no $mark"
        set -- "$named"
    fi
    for folder; do
        if [ -n "$folder" ] && [ -f "$folder/$mark" ]; then
            cd "$folder" && pwd
            return
        fi
    done
    fail "$name was not found: set that variable, or write the line $name=FOLDER into $config. $supported."
}

omnetpp=$(first OMNETPP_ROOT include/omnetpp.h "${OMNETPP_ROOT:-}" "$(above opp_makemake)" \
    "$checkout"/../omnetpp* "$checkout/../.." "$(configured OMNETPP_ROOT)") || exit 1
inet=$(first INET_ROOT src/inet/common/INETDefs.h "${INET_ROOT:-}" "$(above inet)" \
    "$checkout"/../inet4.5* "$checkout"/../inet-4.5* "$checkout"/../inet* "$(configured INET_ROOT)") || exit 1

omnetpp_version=$(sed 's/^omnetpp-//' "$omnetpp/Version")
case $omnetpp_version in
    [0-5].* | 6.0*) fail "$omnetpp is OMNeT++ $omnetpp_version. $supported." ;;
esac
inet_version=$(sed -n 's/^#define INET_VERSION *0x0\(.\)0\(.\).*/\1.\2/p' "$inet/src/inet/common/INETDefs.h")
[ "$inet_version" = 4.5 ] || fail "$inet is INET ${inet_version:-of an unknown version}. $supported."
[ -x "$omnetpp/bin/opp_makemake" ] || fail "OMNeT++ in $omnetpp is not built: run ./configure and make there."
ls "$inet"/src/libINET* >/dev/null 2>&1 || fail "INET in $inet is not built: run make makefiles and make there."

echo "OMNETPP_ROOT=$omnetpp"
echo "INET_ROOT=$inet"

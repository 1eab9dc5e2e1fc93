#!/bin/sh
# Prints the shares of a run's instructions that go to the Rust core and to the wrapper, by callgrind.
# Only the event loop counts, so that the simulator's start does not flatter them.
#   tools/instructions.sh dymokit run benchmark --quick --seeds 1 --case reference --protocol dymo --sim ns3
set -eu
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
valgrind --quiet --tool=callgrind --trace-children=yes --trace-children-skip='*/make,*/sh' --compress-strings=no \
    --compress-pos=no --collect-atstart=no --toggle-collect='ns3::Simulator::Run()' \
    --toggle-collect='omnetpp::cmdenv::Cmdenv::simulate()' --callgrind-out-file="$scratch/profile.%p" \
    "$@" --out "$scratch/results" >/dev/null

# The core is all that lies behind dymokit_router_*. The wrapper is its own functions and what they
# call, up to where they hand a packet to UDP or IP. A study's probes and movement are neither.
cat "$scratch"/profile.* | awk '
    function wrapper(name) {
        return name ~ /ns3::Dymokit|dymokit::(Dymokit::|Router|LinkMonitor|FailedFrames|Addressing|NetworkLayer|RouteMirror)|^_Z.*Dymokit(Agent|Link|Rout)/ &&
            name !~ /DymokitParsed::|DymokitNow|driver/
    }
    # Callgrind leaves the longest names, those of the ns-3 callbacks, mangled.
    function hands_on(name) {
        return name ~ /UdpL4Protocol::Send|Ipv4L3Protocol::Receive|_Function_handler.*Ipv4L3Protocol|reinjectQueued/
    }
    /^fn=/ { caller = substr($0, 4); ours = wrapper(caller) }
    /^cfn=/ { callee = substr($0, 5) }
    /^calls=/ {
        getline
        if (callee ~ /^dymokit_router_/) core += $2
        else if (ours && !wrapper(callee) && !hands_on(callee)) { around += $2; by[callee] += $2 }
        next
    }
    /^[0-9]/ { all += $2; if (ours) around += $2 }
    END {
        printf "%.0f million instructions: core %.2f%%, core and wrapper %.2f%%\n", all / 1e6, 100 * core / all, 100 * (core + around) / all
        for (name in by) if (by[name] > all / 2000) printf "  %.2f%% of that in %.120s\n", 100 * by[name] / all, name | "sort -r"
    }'

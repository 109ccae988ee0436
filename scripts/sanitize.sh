#!/usr/bin/env bash
# Builds a copy of both addons with AddressSanitizer and UndefinedBehaviorSanitizer, and runs the engine's tests on it.
set -euo pipefail
cd "$(dirname "$0")/.."
copy=build/sanitized
mkdir -p "$copy"
rm -rf "${copy:?}"/{bin,dist,src,couplers,native,test,scripts,examples,bench}
cp -a bin dist src couplers native test scripts examples bench package.json ./*.gyp* .mocharc.cjs tsconfig.json "$copy"
ln -sfn ../../node_modules "$copy/node_modules"
cd "$copy"

sanitizers=-fsanitize=address,undefined
# These come after the flags of native/flags.gypi.
CXXFLAGS="$sanitizers -fno-sanitize-recover=all -fno-sanitize=vptr -O1 -g1" LDFLAGS=$sanitizers node --import tsx scripts/build-addon.ts

# Node is not built with them, so they are loaded first. It leaks by design, and V8 handles its own faults.
compiler=${CXX:-g++}
LD_PRELOAD="$($compiler -print-file-name=libasan.so) $($compiler -print-file-name=libstdc++.so)"
export LD_PRELOAD ASAN_OPTIONS=detect_leaks=0:handle_segv=0 UBSAN_OPTIONS=print_stacktrace=1
if (($# == 0)); then
  set -- test/engine/*.test.ts test/physics/{friction,ledger,limits,measure,wall-kinds}.test.ts \
    test/laws/{bonds,paths,state,wet}.test.ts test/shapes/{breakage,narrow-phases,with-others}.test.ts \
    test/loading/{cell,faces,motions}.test.ts test/pack/{packers,regions,ports}.test.ts \
    test/parallel/decomposition.test.ts test/checkpoint/{save,damage}.test.ts test/pore-flow/two-phase.test.ts \
    test/thermal/conduction.test.ts test/cfd/forces.test.ts test/fem/{surface,uniform-boundary}.test.ts
fi
node_modules/.bin/mocha --parallel --jobs 2 --timeout 600000 "$@"

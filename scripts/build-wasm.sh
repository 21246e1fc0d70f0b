#!/usr/bin/env bash
# Builds the Rust kernels into wasm/pkg. With the argument "clippy", lints them for the same target instead.
# With "test", runs their unit tests on this machine's own target; further arguments go to cargo.
# Needs wasm-bindgen-cli at the crate's version, and either Debian's toolchain (rustc-web, cargo-web,
# rust-web-src, lld-22) or a rustup nightly with rust-src. Shared memory needs std rebuilt with atomics.
set -euo pipefail
cd "$(dirname "$0")/../wasm"

flags=(-C target-feature=+simd128,+atomics,+bulk-memory -C link-arg=--shared-memory
  -C link-arg=--import-memory -C link-arg=--max-memory=4294967296)
for symbol in __heap_base __wasm_init_tls __tls_size __tls_align __tls_base; do
  flags+=(-C "link-arg=--export=$symbol")
done

if [ -x /usr/bin/cargo ] && [ -d /usr/lib/rustlib/src/rust/library ] && command -v wasm-ld-22 >/dev/null; then
  export PATH="/usr/bin:$PATH" RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1
  cargo=(/usr/bin/cargo)
  [ "${1:-}" = clippy ] && cargo=(/usr/bin/cargo-clippy)
  flags+=(-C linker=wasm-ld-22)
else
  cargo=(cargo +nightly)
fi
if [ "${1:-}" = test ]; then
  exec "${cargo[@]}" "$@"
fi
flags+=(-Zlocation-detail=none) # keeps the paths of the build machine out of the module
# A failed check is then one instruction. That and wasm-opt each save about 2% of a small solve.
flags+=(-Zunstable-options -Cpanic=immediate-abort)
# Strength reduction takes the constant offsets out of loads, and adds counters that Node then spills.
flags+=(-C llvm-args=-disable-lsr)
export RUSTFLAGS="${flags[*]}"
options=(--release --target wasm32-unknown-unknown -Zbuild-std=std,panic_abort)

if [ "${1:-}" = clippy ]; then
  exec "${cargo[@]}" clippy "${options[@]}" -- -D warnings
fi
"${cargo[@]}" build "${options[@]}"
wasm-bindgen --target web --omit-default-module-path --remove-producers-section --out-dir pkg --out-name kernels \
  "${CARGO_TARGET_DIR:-target}/wasm32-unknown-unknown/release/fvlbm_kernels.wasm"
# The source says what is inlined, as Node optimises a function only for its next call.
passes=(-O2 --one-caller-inline-max-function-size 0
  --enable-{simd,threads,bulk-memory,reference-types,multivalue,sign-ext,nontrapping-float-to-int,mutable-globals})
# The names of functions are a fifth of the module, and only a profiler needs them.
[ -z "${FVLBM_NAMES:-}" ] || passes+=(-g)
npx --yes --package binaryen@132.0.0 wasm-opt "${passes[@]}" pkg/kernels_bg.wasm -o pkg/kernels_bg.wasm
bash ../scripts/wasm-notices.sh >pkg/NOTICES.txt
bash ../scripts/wasm-source-hash.sh >pkg/source.sha256

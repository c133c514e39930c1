#!/usr/bin/env bash
# Fuzzes the parsers under the sanitizers.
#
#   scripts/fuzz.sh [SECONDS [TARGET...]]      ten minutes on each target by default
#
# Inputs that fail are kept in build-fuzz/, and the corpora in build-fuzz/corpus/.
set -euo pipefail
cd "$(dirname "$0")/.."
# shellcheck source=scripts/common.sh
source scripts/common.sh

seconds=${1:-600}
install_packages clang libclang-rt-dev
build fuzz
targets=("${@:2}")
((${#targets[@]})) || mapfile -t targets < <(build-fuzz/bin/fuzzer)
for target in "${targets[@]}"; do
  corpus=build-fuzz/corpus/$target
  FUZZ_TARGET=$target FUZZ_CORPUS=$corpus build-fuzz/bin/fuzzer "$corpus" \
    -max_total_time="$seconds" -timeout=20 -malloc_limit_mb=256 -max_len=8192 \
    -artifact_prefix="build-fuzz/$target-"
done

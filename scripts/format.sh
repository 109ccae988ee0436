#!/usr/bin/env bash
# Formats all code in place. Start it with `npm run format`.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/native-files.sh

prettier --write --log-level warn .
clang-format -i "${native_files[@]}"
tsx scripts/api-reference.ts

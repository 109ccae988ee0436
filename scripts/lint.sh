#!/usr/bin/env bash
# Runs every static check, also after one has failed. Start it with `npm run lint`.
set -uo pipefail
cd "$(dirname "$0")/.."
source scripts/native-files.sh

failed=()
check() {
  echo "== $1"
  "${@:2}" || failed+=("$1")
}

tidy_file() {
  local flags=(-std=c++20 -fopenmp -Inative -DNAPI_CPP_EXCEPTIONS -isystem node_modules/node-addon-api)
  flags+=(-isystem /usr/include/suitesparse)
  flags+=(-isystem "$(node -p "path.join(process.execPath, '../../include/node')")")
  case "$1" in
    *_avx*.cpp) [[ $(uname -m) == x86_64 ]] || return 0 ;;&
    *_avx2.cpp) flags+=(-mavx2) ;;
    *_avx512.cpp) flags+=(-mavx512f -mavx512dq -mavx512vl) ;;
  esac
  # The count of warnings is of those in system headers, which are not shown.
  clang-tidy --quiet "$1" -- "${flags[@]}" 2>&1 | sed '/^[0-9]* warnings\? generated\.$/d'
  return "${PIPESTATUS[0]}"
}
export -f tidy_file

# Headers, and the files of native/units/, are checked through those that include them.
tidy_all() {
  printf '%s\n' "${native_files[@]}" | grep '\.cpp$' |
    grep -vFf <(sed -n 's|^#include "\(.*\)"$|native/\1|p' native/units/*.cpp) |
    xargs -P "$(nproc)" -n 1 bash -c 'tidy_file "$0"'
}

lock_file_is_portable() {
  ! grep -n '"resolved":' package-lock.json
}

check prettier prettier --check --log-level warn .
check clang-format clang-format --dry-run --Werror "${native_files[@]}"
check types tsc --project tsconfig.check.json
check 'types of the page' tsc --project src/viewer/page
check imports tsx scripts/check-imports.ts
check 'the API reference' tsx scripts/api-reference.ts --check
check eslint eslint --max-warnings 0 .
check clang-tidy tidy_all
check 'no registry addresses in the lock file' lock_file_is_portable

if ((${#failed[@]} > 0)); then
  printf 'Failed: %s\n' "${failed[@]}" >&2
  exit 1
fi

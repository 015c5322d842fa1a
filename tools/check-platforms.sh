#!/usr/bin/env bash
# Builds the core without R for Windows and for ARM, and runs tools/platforms/driver.cpp on each,
# under wine and qemu. Also checks that arithmetic which would ruin double-double is refused.
# Run from the package's root, on x86-64 Linux; .ci/run installs the Debian packages.
#
#   tools/check-platforms.sh [flags] [windows] [arm]
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# The units of the core, but for the front ends and two files of matrices, which need R.
sources=$(
  grep -L -e '"glue' -e '"c_interface/' -e '"matrix/' src/units/*.cpp
  grep -L -e RcppArmadillo -e R_ext src/matrix/*.cpp
  find src/pfq -name '*.cpp' | while read -r file; do
    grep -qr "${file#src/}" src/units || echo "$file"
  done
  echo tools/platforms/driver.cpp
)

build() {
  export compiler=$1 objects=$scratch/$2.objects
  mkdir "$objects"
  xargs -P2 -I{} sh -c '$compiler -std=gnu++17 -O2 -Wno-psabi -Isrc -c {} \
    -o "$objects/$(echo {} | tr / _).o"' <<<"$sources"
  "$compiler" -static "$objects"/*.o -o "$scratch/$2"
}

[ $# -gt 0 ] || set -- flags windows arm
for platform in "$@"; do
  echo "-- $platform"
  case $platform in
    flags)
      for flag in -ffast-math -Ofast -funsafe-math-optimizations -ffinite-math-only -mfpmath=387; do
        g++ -std=gnu++17 -Isrc -fsyntax-only "$flag" src/numeric/double_double.cpp \
          2>"$scratch/message" || true
        grep -q 'error "matpfq' "$scratch/message" || { echo "FAIL $flag compiles" && exit 1; }
        echo "ok   $flag is refused"
      done
      ;;
    windows)
      build x86_64-w64-mingw32-g++-posix driver.exe
      export WINEPREFIX=$scratch/wine WINEDEBUG=-all WINEDLLOVERRIDES='mscoree,mshtml='
      # Wine needs fixed addresses, which a random heap sometimes takes. A prefix that is half made
      # then has no kernel32.dll.
      for _ in 1 2 3; do
        setarch -R wine cmd /c exit 2>"$scratch/wine.log" && break
        wineserver -k && wineserver -w
        rm -rf "$WINEPREFIX"
      done
      status=0
      setarch -R wine "$scratch/driver.exe" 2>"$scratch/wine.log" | cat || status=$?
      wineserver -k || true
      [ "$status" = 0 ] || { cat "$scratch/wine.log" && exit 1; }
      ;;
    arm)
      build aarch64-linux-gnu-g++ driver
      qemu-aarch64 "$scratch/driver"
      ;;
    *)
      echo "Unknown platform: $platform" >&2
      exit 2
      ;;
  esac
done

#!/usr/bin/env bash
# Builds the package in other ways, each in a scratch library, and runs the tests on each build.
# Run from the package's root, on Linux, once tools/test.R has installed what the tests need.
#
#   tools/test-builds.sh [sanitizers] [clang] [no-openmp] [ulimit]
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export MAKEFLAGS=${MAKEFLAGS:--j2} R_LIBS="$scratch${R_LIBS:+:$R_LIBS}"

# Takes the lines of a personal Makevars file.
build() {
  printf '%s\n' "$@" >"$scratch/Makevars"
  R_MAKEVARS_USER="$scratch/Makevars" R CMD INSTALL --preclean --clean --no-test-load \
    --library="$scratch" . >"$scratch/log" 2>&1 || { cat "$scratch/log" && exit 1; }
}

run_tests() {
  Rscript -e 'testthat::test_dir("tests/testthat", package = "matpfq", load_package = "installed",
    reporter = "summary")'
}

[ $# -gt 0 ] || set -- sanitizers clang no-openmp ulimit
for variant in "$@"; do
  echo "== $variant"
  case $variant in
    sanitizers)
      checks='-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all'
      build "CXX17 = g++ $checks" 'CXX17FLAGS = -O0 -g1 -D_GLIBCXX_ASSERTIONS'
      # R is not instrumented, and does not free its own memory at exit.
      LD_PRELOAD="$(g++ -print-file-name=libasan.so) $(g++ -print-file-name=libstdc++.so)" \
        ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 run_tests
      ;;
    clang)
      build 'CXX17 = clang++' 'CXX17FLAGS = -O2'
      NOT_CRAN=true run_tests
      ;;
    no-openmp)
      build 'SHLIB_OPENMP_CXXFLAGS =' 'CXX17FLAGS = -O2'
      NOT_CRAN=true run_tests
      ;;
    ulimit)
      build 'CXX17FLAGS = -O2'
      (ulimit -v 700000 && Rscript tools/exhaust-memory.R)
      ;;
    *)
      echo "Unknown build: $variant" >&2
      exit 2
      ;;
  esac
done

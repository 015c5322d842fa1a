#!/usr/bin/env bash
# Builds the package in other ways, each in a scratch library, and runs the tests on each build.
# Run from the package's root, on Linux. It installs the R packages that it needs, and names any
# program that is missing.
#
#   tools/test-builds.sh [sanitizers] [races] [clang] [no-openmp] [ulimit] [newest]
set -euo pipefail
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export MAKEFLAGS=${MAKEFLAGS:--j2} R_LIBS="$scratch${R_LIBS:+:$R_LIBS}"

# Takes a program, and what provides it.
need() {
  command -v "$1" >/dev/null || { echo "This build needs $1: install $2." >&2 && exit 2; }
}

# A copy, so that no object file of one build is left for another.
fresh_source() {
  rm -rf "$scratch/source" && mkdir "$scratch/source"
  tar -c --exclude='*.o' --exclude='*.so' DESCRIPTION NAMESPACE R inst man src |
    tar -x -C "$scratch/source"
}

# Takes the lines of a personal Makevars file.
build() {
  printf '%s\n' "$@" >"$scratch/Makevars"
  fresh_source
  R_MAKEVARS_USER="$scratch/Makevars" R CMD INSTALL --no-test-load \
    --library="$scratch" "$scratch/source" >"$scratch/log" 2>&1 || { cat "$scratch/log" && exit 1; }
}

# A job in the background ignores interrupts, and the newest R keeps to that. One test sends one.
run_tests() { env --default-signal=INT Rscript tools/test-installed.R; }

# The tests that use threads. LLVM's OpenMP library, with Archer, tells the sanitizer where threads
# wait for each other. Only R itself may load them, not the shells and compilers that it starts.
run_race_tests() {
  local archer
  archer=$(find /usr/lib/llvm-*/lib -name libarcher.so | sed -n 1p)
  [ -n "$archer" ] || need libarcher.so "Debian's libomp-dev"
  NOT_CRAN=true CLI_NO_THREAD=1 OMP_TOOL_LIBRARIES=$archer \
    TSAN_OPTIONS='ignore_noninstrumented_modules=1 die_after_fork=0 halt_on_error=1' \
    R CMD env LD_PRELOAD="$(g++ -print-file-name=libtsan.so) ${archer%/*}/libomp.so" \
    "$(R RHOME)/bin/exec/R" --no-echo --vanilla \
    -f tools/test-installed.R --args 'parallel|c-interface'
}

# R CMD check --as-cran, no warning from the compiler, and then all the tests.
on_newest_r() {
  local root=$PWD check=$scratch/matpfq.Rcheck
  export PATH=$scratch/conda/bin:$PATH R_LIBS=$scratch/newest R_LIBS_SITE=$scratch/newest
  export R_MAKEVARS_USER=$scratch/Makevars CCACHE_NOHASHDIR=1
  mkdir "$R_LIBS"
  R --version | sed -n 1p && $(R CMD config CXX17) --version | sed -n 1p
  printf '%s += -O0\n' CFLAGS CXXFLAGS CXX17FLAGS CXX20FLAGS >"$R_MAKEVARS_USER"
  Rscript -e 'source("tools/packages.R")
    install_missing(c(for_building, for_testing["testthat"], knitr = "1.30", rmarkdown = "2.12"))' \
    >"$scratch/log" 2>&1 || { tail -40 "$scratch/log" && exit 1; }
  # The first flag is conda-forge's, and the second is for R's own way to register functions.
  export _R_CHECK_COMPILATION_FLAGS_KNOWN_='-march=nocona -Wno-cast-function-type'
  echo 'CXX17FLAGS += -Wall -Wextra -Wno-cast-function-type' >"$R_MAKEVARS_USER"
  if command -v ccache >/dev/null; then echo 'CXX17 := ccache $(CXX17)' >>"$R_MAKEVARS_USER"; fi
  (cd "$scratch" && R CMD build "$root" &&
    _R_CHECK_CRAN_INCOMING_REMOTE_=false _R_CHECK_SYSTEM_CLOCK_=false _R_CHECK_FORCE_SUGGESTS_=false \
      R CMD check --as-cran --no-manual matpfq_*.tar.gz)
  if grep -E '^Status:.*(ERROR|WARNING)' "$check/00check.log"; then exit 1; fi
  if grep -E '^(\.\.?/)?[a-z][^ ]*: warning' "$check/00install.out"; then exit 1; fi
  R_LIBS=$check:$R_LIBS NOT_CRAN=true run_tests
}

need g++ "Debian's g++"
Rscript -e 'source("tools/packages.R"); install_missing(c(for_building, for_testing))'

[ $# -gt 0 ] || set -- sanitizers races clang no-openmp ulimit newest
for variant in "$@"; do
  echo "== $variant"
  case $variant in
    sanitizers)
      checks='-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all'
      build "CXX17 = g++ $checks" 'CXX17FLAGS = -Og -g1 -D_GLIBCXX_ASSERTIONS'
      # R is not instrumented, and does not free its own memory at exit.
      LD_PRELOAD="$(g++ -print-file-name=libasan.so) $(g++ -print-file-name=libstdc++.so)" \
        ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 run_tests
      ;;
    races)
      build 'CXX17 = g++ -fsanitize=thread' 'CXX17FLAGS = -Og -g1'
      run_race_tests
      ;;
    clang)
      need clang++ "Debian's clang and libomp-dev"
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
    newest)
      need micromamba "micromamba, which installs from conda-forge"
      need pandoc "Debian's pandoc"
      # conda-forge's R packages lag behind its R, so they come from CRAN.
      micromamba create -q -y -p "$scratch/conda" --override-channels -c conda-forge r-base
      (on_newest_r)
      ;;
    *)
      echo "Unknown build: $variant" >&2
      exit 2
      ;;
  esac
done

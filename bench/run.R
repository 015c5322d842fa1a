# The benchmarks of docs/benchmarks.md. Run from the package's root, with the package and knitr
# installed and the machine otherwise idle:
#
#   Rscript bench/run.R [kernel] [engines] [scaling] [reach] [likelihood] [distributions] [spectrum]
#     [power] [statistics] [wide] [map] [limits] [routes] [costs]
#
# Peers are optional. The R packages among them are used if they are installed. For Koev's mhg,
# set MATPFQ_PEER to an R file that defines mhg(m, alpha, a, b, x, y = NULL) and
# mhgi(m, alpha, a, b, n, x). MATPFQ_RELEASED may name a library that holds the last release.
library(matpfq)
for (file in setdiff(Sys.glob("bench/*.R"), "bench/run.R")) source(file)

peer <- new.env()
if (nzchar(Sys.getenv("MATPFQ_PEER"))) source(Sys.getenv("MATPFQ_PEER"), local = peer)

sections <- list(
  kernel = function() bench_kernel(peer),
  engines = function() bench_engines(peer),
  scaling = bench_scaling,
  reach = bench_reach,
  likelihood = bench_likelihood,
  distributions = bench_distributions,
  spectrum = bench_spectrum,
  power = bench_power,
  statistics = bench_statistics,
  wide = bench_wide,
  map = bench_map,
  limits = bench_limits,
  routes = bench_routes,
  costs = bench_costs
)
wanted <- commandArgs(trailingOnly = TRUE)
stopifnot(wanted %in% names(sections))
for (section in if (length(wanted) > 0) sections[wanted] else sections) section()

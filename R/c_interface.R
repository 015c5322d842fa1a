#' Calling matpfq from C or C++
#'
#' The header `matpfq.h` gives compiled code the logarithm of [pfq()] with its gradient, and the d,
#' p and q functions of every law. It is plain C99, and there is nothing to link. A package needs
#' `LinkingTo: matpfq` and `Imports: matpfq` in its DESCRIPTION. Its NAMESPACE must import
#' something from the package, such as `importFrom(matpfq, pfq)`: R then loads the two together, and
#' `R CMD check` sees that the import is used. A file for [Rcpp::sourceCpp()] needs the attribute
#' `Rcpp::depends(matpfq)`, as in `vignette("likelihoods")`.
#'
#' ```c
#' #include <R_ext/Print.h>
#' #include <math.h>
#' #include <matpfq.h>
#'
#' double p_value(double largest, double df, const double* sigma, int dim) {
#'   const matpfq_argument given[] = {{"df", &df, 1, 1}, {"Sigma", sigma, dim, dim}};
#'   matpfq_handle* handle;
#'   double p;
#'   int status = matpfq_open(&handle);
#'   if (status == MATPFQ_OK)
#'     status = matpfq_probability(handle, "wishart_max", given, 2, &largest, 1, 0, 0, &p, NULL);
#'   if (status != MATPFQ_OK) Rprintf("%s\n", matpfq_message(handle, status));
#'   matpfq_close(handle);
#'   return status == MATPFQ_OK ? p : NAN;
#' }
#' ```
#'
#' @section Functions:
#' The header has their prototypes: see `system.file("include/matpfq.h", package = "matpfq")`.
#' \describe{
#'   \item{`matpfq_open`, `matpfq_copy`, `matpfq_close`}{Make and free a handle, which holds the
#'     limits, the caches and the last message. Keep it from call to call.}
#'   \item{`matpfq_set`}{Sets `"max_work"`, `"max_memory"` and `"threads"`, as the options of
#'     [matpfq-package] do; `"tol"` and `"m"`, as in [pfq()]; or `"interruptible"`. A new handle has
#'     R's limits and one thread.}
#'   \item{`matpfq_message`}{Explains a status.}
#'   \item{`matpfq_log_pfq`}{The logarithm of pFq's modulus, its sign and its estimated error, from
#'     the eigenvalues of one matrix or two.}
#'   \item{`matpfq_log_pfq_gradient`}{The same, and the derivatives of the logarithm in any of the
#'     eigenvalues and parameters.}
#'   \item{`matpfq_density`, `matpfq_probability`, `matpfq_quantile`}{A law by its name, which is
#'     that of its R functions without their first letter. The arguments go by name too, and have
#'     R's defaults. Points share the costly part, so pass many in one call. For
#'     `"wishart_between"` and `"roy_between"`, which have probabilities alone, the points are
#'     `lower`, and the lower tail is the inside.}
#' }
#' All numbers are real. There are no samplers, and a call takes one quadratic form.
#'
#' @section Statuses:
#' No function throws, jumps or warns. The checks are those that R gets, and each of R's conditions
#' is a status, with the same cause in its message.
#'
#' | status | in R | results |
#' | --- | --- | --- |
#' | `MATPFQ_OK`, which is 0 | | right, or NaN for a NaN |
#' | `MATPFQ_INACCURATE` | warning `matpfq_accuracy` | given, with their errors |
#' | `MATPFQ_OUT_OF_RANGE` | warning `matpfq_input` | given; NaN where out of range |
#' | `MATPFQ_BAD_INPUT` | error `matpfq_input` | NaN |
#' | `MATPFQ_POLE` | error `matpfq_pole` | NaN |
#' | `MATPFQ_DIVERGENT` | error `matpfq_divergent` | NaN |
#' | `MATPFQ_TOO_LARGE` | error `matpfq_too_large` | NaN |
#' | `MATPFQ_INTERRUPTED` | an interrupt | NaN |
#' | `MATPFQ_UNAVAILABLE` | | no handle |
#' | `MATPFQ_INTERNAL` | a fault of the package | NaN |
#'
#' A call that earns both warnings is `MATPFQ_INACCURATE`. One with a null handle is
#' `MATPFQ_BAD_INPUT`, and writes nothing.
#'
#' @section Threads and interrupts:
#' Call `matpfq_open` on R's thread; it loads the package if need be. The other functions run on any
#' thread, and a handle serves one thread at a time. So give each thread of an OpenMP loop its own
#' `matpfq_copy`. A matrix `Sigma` or `Omega` goes through R's LAPACK; if your BLAS is not safe on
#' threads, pass its eigenvalues.
#'
#' A call ignores Ctrl-C, and `"max_work"` bounds its time. On R's thread, set `"interruptible"` to
#' 1 to have it stop with `MATPFQ_INTERRUPTED`. That uses the interrupt up, and may run R's garbage
#' collector.
#'
#' @section Versions:
#' A client that was compiled against one release runs with every later one. The header and the
#' library compare `MATPFQ_INTERFACE_VERSION`: if the library is the older, or cannot be loaded,
#' `matpfq_open` gives `MATPFQ_UNAVAILABLE`.
#'
#' @name matpfq_c
NULL

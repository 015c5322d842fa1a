#' matpfq: hypergeometric functions of a matrix argument
#'
#' Exact multivariate tests, the laws of random matrices, and the function that they rest on. A
#' result is right to eight digits, or comes with a warning that says how far to trust it.
#' `vignette("matpfq")` is a short tour.
#'
#' @section Index by task:
#' \describe{
#'   \item{Test a fitted model:}{[exact_manova()], [exact_mauchly()]; `vignette("analysis")`.}
#'   \item{Count the dimensions that are real:}{[exact_rank()], for canonical correlations,
#'     discriminant functions and principal components.}
#'   \item{Test a covariance matrix:}{[exact_box_m()], [exact_independence()], [exact_pca()].}
#'   \item{Find a power or a sample size:}{[power_manova()], or the laws of MANOVA with an
#'     `Omega`; `vignette("power")`.}
#'   \item{Get a p-value or a critical value:}{For MANOVA, [ppillai()], [pwilks()], [photelling()]
#'     and [proy()]. For a covariance matrix, [psphericity()], [pindependence()], [pbox_m()] and
#'     [pwishart_share()]. Each law has d, p, q and r functions.}
#'   \item{Sum weighted chi-squares:}{[pquadform()], for variance components, sets of genes and the
#'     Durbin-Watson test; `vignette("recipes")`.}
#'   \item{Study the eigenvalues of a random matrix:}{[pwishart_max()], [pwishart_min()],
#'     [pwishart_between()], [pwishart_condition()], [pwishart_trace()], [plaguerre_max()],
#'     [plaguerre_min()]; [ptracy_widom()] for the limit.}
#'   \item{Fit a model on spheres, frames or covariances:}{[pfq()] with `log = TRUE`, and
#'     [pfq_gradient()]; `vignette("likelihoods")`.}
#'   \item{Evaluate or truncate the series:}{[pfq()], [pfq_identity()]; [pfq_series()] for its terms
#'     and error.}
#'   \item{Build another special function:}{[jack()], [jack_series()], [pochhammer()], [mvgamma()],
#'     [mvbeta()], [mvgamma_incomplete()], [mvbeta_incomplete()], [mvbessel()].}
#'   \item{Call from C or C++:}{[matpfq_c].}
#' }
#'
#' @eval source("tools/limits-section.R", local = new.env())$value
#'
#' @section Options:
#' \describe{
#'   \item{`matpfq.max_work`}{The most work for one value (one matrix of a batch, or one point of a
#'     distribution), in operations of about one multiply-add. All the attempts at it count
#'     together, and so do the parts of a gradient, and a whole call of [power_manova()]. The
#'     default, 6e10, takes up to about a minute.}
#'   \item{`matpfq.max_memory`}{The most memory for the same, in bytes; by default 2e9. Up to
#'     three tables of partitions are kept between calls, each within a tenth of this and 64 MB.}
#'   \item{`matpfq.threads`}{The most threads; by default 2, or `OMP_NUM_THREADS` if that is less.
#'     `OMP_THREAD_LIMIT` and the number of processors limit it further, and a forked child uses
#'     one. Results do not depend on it. Before a fork that the parallel package does not make
#'     (Rserve's, for example), load matpfq in the parent: a child that loads it cannot tell that it
#'     is one, and may hang if the parent has used OpenMP.}
#'   \item{`matpfq.progress`}{Whether a call that runs for over two seconds shows its progress; by
#'     default [interactive()].}
#'   \item{`matpfq.simd`}{The widest vectors to use, if the processor has them: `"portable"`,
#'     `"avx2"` or `"avx512"` (the default, used only for many eigenvalues). Results differ by
#'     rounding.}
#'   \item{`matpfq.route`}{For tests and diagnosis; see below.}
#' }
#' A job that is foreseen to pass a limit is refused at once. One that reaches it on its way stops
#' there, and gives the best value so far with a warning, or else is refused. Ctrl-C stops a call
#' within a second, except while LAPACK finds the eigenvalues of a matrix with thousands of rows.
#'
#' @section Routes:
#' With `options(matpfq.route = "auto")`, the values of pFq and of the distributions carry the
#' attributes `route`, the way that gave each, and `work`, its cost in operations. For
#' [pfq_gradient()] they are on the field `log`. The name of a route in place of `"auto"` forces it,
#' and is an error where it cannot do the job. The names follow the code, and may change with it.
#' `vignette("methods")` and `vignette("methods-laws")` explain them.
#'
#' | of | routes |
#' | --- | --- |
#' | partitions | `"identity"`, `"jack"` |
#' | their corners | `"corners"`, `"jack derivatives"`, `"long jack derivatives"` |
#' | the shorter recurrences | `"small"`, `"minors"`, `"vector minors"` |
#' | the labels, by degree | `"labels"`, `"long labels"` |
#' | their steps | `"implicit steps"`, `"refined steps"`, `"Taylor steps"`, `"long Taylor steps"` |
#' | no series by degree | `"determinant"`, `"asymptotic"` |
#' | Pfaffians | `"Pfaffian"`, `"long Pfaffian"`, `"row Pfaffian"` |
#' | many eigenvalues | `"loops"`, `"direct loops"`, `"pooling"` |
#' | the extreme eigenvalues | `"steps"`, `"series"`, `"Fredholm"`, `"wide Fredholm"`, `"pooling"` |
#' | their inner tail | `"Khatri"`, `"dual integral"`, `"loops"` |
#' | the same, noncentral | `"noncentral series"`, `"noncentral steps"`, `"spike inversion"` |
#' | the other eigenvalues | `"counts"`, `"long counts"`; for Tracy and Widom's limit `"Painleve"` |
#' | generating functions | `"inversion"`, `"gamma"`; for Wilks' lambda also `"fitted moments"` |
#' | Pillai's trace and the share | `"chain"`; for the share also `"deconvolution"` |
#' | the Hotelling-Lawley trace | `"steps"`, `"wide steps"` |
#'
#' `"pooling"` also serves every law with an `Omega` of many distinct eigenvalues.
#' Two more are reported but not forced: `"closed form"`, and `"bound"` for a value that rounds to
#' the end of its range.
#'
#' @section Conditions:
#' \describe{
#'   \item{`matpfq_accuracy`}{Warning: the result is not what was asked for to 1e-8. Its field
#'     `error`, where there is one, holds each result's estimated relative error.}
#'   \item{`matpfq_input`}{Error: an argument is malformed. Warning: a distribution's parameter is
#'     out of range.}
#'   \item{`matpfq_pole`}{Error: a lower parameter makes a term infinite.}
#'   \item{`matpfq_divergent`}{Error: the series has no value.}
#'   \item{`matpfq_too_large`}{Error: the job is beyond a limit.}
#' }
#' Each also has the class `matpfq_error` or `matpfq_warning`.
#'
#' @useDynLib matpfq, .registration = TRUE
#' @importFrom Rcpp evalCpp
"_PACKAGE"

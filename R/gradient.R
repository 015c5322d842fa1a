#' Gradient of the logarithm of a hypergeometric function
#'
#' The logarithm of [pfq()] and its exact derivatives, for an optimiser or a sampler. The gradient
#' in `x` and `y` comes from the sum that gives the value, at little more than its cost. Each
#' parameter takes one more evaluation, of twice the size.
#'
#' Equal and zero eigenvalues need no care. With `m`, the derivatives are those of the truncated
#' sum. In a parameter that ends the series they include the terms that it hides, so they exist only
#' where the function does for nearby parameters.
#'
#' @section Accuracy and limits:
#' A gradient whose estimated error is above 1e-8 of its largest entry comes with a warning of class
#' `matpfq_accuracy`. The limits are those of [pfq()], except that
#' * a zero eigenvalue counts as one more distinct one;
#' * on partitions it reaches a somewhat lower degree;
#' * a matrix Bingham constant of many eigenvalues may warn or be refused for `a`;
#' * with \eqn{p = q}, it may warn once all eigenvalues are below about -1e20;
#' * the gradient in `x` is not found at an eigenvalue of exactly 1, for \eqn{p = q + 1}, unless the
#'   series converges quickly there.
#'
#' @inheritParams pfq
#' @param x A symmetric or Hermitian matrix, or a vector of eigenvalues, real or complex, in any
#'   form that [pfq()] takes, batches too.
#' @param wrt A character vector: any of `"x"`, `"y"`, `"a"` and `"b"`.
#' @return A list: `log`, the logarithm of the function, and its derivatives, named as in `wrt`.
#'   Each has its argument's shape: a vector for parameters or eigenvalues, in their order, and for
#'   a matrix the matrix \eqn{G} with \eqn{d \log F = \mathrm{tr}(G \, dX)}{d log F = tr(G dX)}. A
#'   batch adds a last dimension, or gives a list if its elements differ in shape.
#' @seealso `vignette("likelihoods")`
#' @examples
#' # The second moments of a Bingham distribution.
#' pfq_gradient(1 / 2, 3 / 2, c(0, -5, -20))
#'
#' pfq_gradient(2.5, 4, cov(iris[, 1:2]), wrt = c("x", "a", "b"))
#' @export
pfq_gradient <- function(a, b, x, y = NULL, alpha = 2, m = NULL, tol = 1e-14, wrt = "x",
                         method = "auto") {
  found <- cpp_plain_gradient(a, b, x, y, alpha, m, tol, wrt, method)
  if (length(found) == 2L) {
    return(list(log = found[[1L]], x = found[[2L]]))
  }
  wanted <- as_variables(wrt, y)
  call <- as_call(a, b, as_symmetric(x, "x"), if (!is.null(y)) as_symmetric(y, "y"))
  if (is.null(found)) {
    found <- cpp_gradient(
      call$a, call$b, call$x$values, call$y$values, alpha, m, tol, method, wanted
    )
  }
  log <- final_values(checked_sum(found$value, call$real, m, tol, TRUE), TRUE)
  names(log) <- call$names
  warn_if_inaccurate(found$error, function(i) cause_in_gradient(), allowed_error(m, tol))
  given <- list(x = x, y = y, a = a, b = b)
  result <- list(log = log)
  for (name in wrt) {
    entries <- if (call$real) Re(found[[name]]) else found[[name]]
    shape <- if (name %in% c("a", "b")) like_parameters else like_argument
    result[[name]] <- shape(entries, given[[name]], call[[name]], log, call$batch)
  }
  result
}

as_variables <- function(wrt, y) {
  variables <- c("x", "y", "a", "b")
  if (!is.character(wrt) || length(wrt) == 0L || !all(wrt %in% variables)) {
    abort("input", "`wrt` must name some of ", toString(dQuote(variables, FALSE)), ".")
  }
  if (is.null(y) && "y" %in% wrt) abort("input", "`wrt` names `y`, but there is none.")
  variables %in% wrt
}

as_symmetric <- function(x, name) {
  result <- as_eigenvalues(x, name)
  is_general <- function(one) length(dim(one)) > 1L && !as_eigenvalues(one, name)$hermitian
  if (!result$hermitian && any(vapply(if (is_batch_list(x)) x else list(x), is_general, NA))) {
    abort(
      "input", "`", name, "` must be a symmetric (or Hermitian) matrix, or its eigenvalues: only ",
      "then is the gradient a function of the matrix's eigenvalues and axes."
    )
  }
  result
}

# The entries of one element, or of a batch with the logarithms `log`, in the shape of `template`.
stacked <- function(entries, template, log, batch) {
  if (!batch) {
    return(shaped_like(entries, template))
  }
  is_matrix <- length(dim(template)) > 1L
  shape <- if (is_matrix) dim(template)[1:2] else length(template)
  labels <- if (is_matrix) dimnames(template)[1:2] else list(names(template))
  labels <- c(if (is.null(labels)) list(NULL, NULL) else labels, list(names(log)))
  array(entries, c(shape, length(log)), if (any(lengths(labels) > 0L)) labels)
}

# The same, as a list, where the `templates` differ in shape.
listed <- function(entries, sizes, templates, log, shape) {
  parts <- split(entries, factor(rep(seq_along(sizes), sizes), seq_along(sizes)))
  structure(Map(shape, parts, templates), names = names(log))
}

like_parameters <- function(entries, given, checked, log, batch) {
  if (is.list(given) && length(unique(lengths(given))) != 1L) {
    return(listed(entries, lengths(given), given, log, shaped_like))
  }
  stacked(entries, c(if (is.list(given)) given[[1L]] else given), log, batch)
}

like_argument <- function(entries, given, checked, log, batch) {
  size <- nrow(checked$values)
  if (is_batch_list(given)) {
    if (length(unique(lapply(given, dim))) != 1L) {
      one <- function(part, x) like_argument(part, x, as_eigenvalues(x, "x"), 0, FALSE)
      return(listed(entries, rep(size, length(given)), given, log, one))
    }
    template <- without_class(given[[1L]], "x")
    given <- lapply(given, without_class, "x")
  } else {
    template <- given <- without_class(given, "x")
  }
  if (length(dim(template)) > 1L) {
    matrices <- as_numbers(unlist(given, use.names = FALSE), "x")
    on_axes <- function(images) cpp_with_same_axes(matrices, checked$values, matrix(images, size))
    parts <- entries
    entries <- on_axes(Re(parts))
    if (is.complex(parts)) entries <- entries + 1i * on_axes(Im(parts))
  }
  stacked(entries, template, log, batch)
}

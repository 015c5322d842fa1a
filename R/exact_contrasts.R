# Contrasts among variables, which must leave nothing of what they are meant to remove, however
# large it is.

# `matrix` has the contrasts as columns. To rounding, they are orthogonal to the columns of `inner`
# and spanned by those of `outer`. Contrasts whose sums are rounding are meant to remove a constant.
new_contrasts <- function(matrix, inner = NULL, outer = NULL) {
  is_balanced <- abs(colSums(matrix)) <= 8 * .Machine$double.eps * colSums(abs(matrix))
  if (is.null(inner) && all(is_balanced)) inner <- cbind(rep(1, nrow(matrix)))
  list(matrix = matrix, inner = inner, outer = outer)
}

# The rounding of the contrasts would let in a share of the parts along `inner` and outside `outer`,
# so those go first. Without contrasts, it gives `x`.
precise_contrasts <- function(x, contrasts) {
  if (is.null(contrasts)) {
    return(as_precise(x))
  }
  solved <- function(columns, sides) {
    coefficients <- qr.coef(qr(columns), sides)
    replace(coefficients, is.na(coefficients), 0)
  }
  if (length(contrasts$inner) > 0L) {
    along <- solved(contrasts$inner, t(high_part(x)))
    x <- precise_difference(x, precise_product(t(along), t(contrasts$inner)))
  }
  if (is.null(contrasts$outer)) {
    return(precise_product(x, contrasts$matrix))
  }
  precise_product(precise_product(x, contrasts$outer), solved(contrasts$outer, contrasts$matrix))
}

# Orthonormal contrasts that span what the columns of `outer` do beyond those of `inner`. NULL
# stands for all directions, and for none.
contrasts_beyond <- function(outer, inner, size) {
  if (is.null(inner)) inner <- matrix(0, size, 0L)
  if (nrow(inner) != size || !is.null(outer) && nrow(outer) != size) {
    stop("`M` and `X` must have a row for each of the ", size, " responses")
  }
  both <- qr(cbind(inner, outer))
  is_inner <- seq_len(size) <= sum(both$pivot[seq_len(both$rank)] <= ncol(inner))
  is_outer <- is.null(outer) | seq_len(size) <= both$rank
  if (!is.null(outer) && both$rank != qr(outer)$rank) stop("X does not define a subspace of M")
  basis <- qr.Q(both, complete = TRUE)
  new_contrasts(basis[, is_outer & !is_inner, drop = FALSE], inner, outer)
}

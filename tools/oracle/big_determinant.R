# A determinant of Rmpfr numbers, without pivoting.
# `entry(i, j)` takes vectors.
big_determinant <- function(n, entry) {
  rows <- lapply(seq_len(n), function(i) entry(rep(i, n), seq_len(n)))
  product <- 1
  for (j in seq_len(n)) {
    product <- product * rows[[j]][j]
    for (i in seq_len(n - j) + j) rows[[i]] <- rows[[i]] - rows[[j]] * (rows[[i]][j] / rows[[j]][j])
  }
  product
}

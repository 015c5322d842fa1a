# The data are small whole numbers, and the changes are made of those and of powers of two. So the
# changed data are exact, and have the p-values that base R's statistics give for the plain ones.

draw_study <- function() {
  rows <- 3 * sample(6:12, 1)
  study <- data.frame(g = gl(3, 1, rows), x = sample(20, rows, TRUE))
  study$y <- matrix(round(rnorm(rows * 4, 0, 9)), rows) + outer(study$g == 2, sample(-6:6, 4))
  study
}

shifted <- function(y) y + rep(round(10^runif(4, 3, 12)), each = nrow(y))
in_new_units <- function(y) y * rep(2^sample(-12:12, 4), each = nrow(y))
in_one_new_unit <- function(y) y * 2^sample(-300:300, 1)
with_subjects <- function(y) y + round(10^runif(1, 2, 9)) * sample(99, nrow(y), TRUE)
reflected <- function(y) y %*% (diag(4) - 1 / 2)
nearly_dependent <- function(y) {
  y[, 4] <- y[, 3] + y[, 4] / 2^sample(8:30, 1)
  y
}
mixed <- function(y) nearly_dependent(y %*% (diag(4) + upper.tri(diag(4)) * sample(-3:3, 16, TRUE)))

# For seeded studies, each change and each way to pass the result. The `exact` ways must give the
# `reference` without a warning. The `lossy` ones may warn, if they state enough, or stop.
expect_invariant <- function(reference, changes, exact, lossy = function(study) list()) {
  for (trial in 1:4) {
    study <- draw_study()
    expected <- reference(study)
    for (found in c(exact(study), lapply(lossy(study), function(way) way()))) {
      expect_close(found$p.value, expected, 1e-9)
    }
    for (change in changes) {
      changed <- replace(study, "y", list(change(study$y)))
      for (found in exact(changed)) expect_close(found$p.value, expected, 1e-9)
      for (way in lossy(changed)) expect_within_stated(way, expected)
    }
  }
}

expect_within_stated <- function(way, expected) {
  found <- tryCatch(with_stated_error(way()), matpfq_input = identity)
  if (inherits(found, "error")) {
    expect_match(conditionMessage(found), "singular")
  } else {
    error <- abs(found$value$p.value / expected - 1)
    expect_true(all(error <= pmax(found$stated, 1e-8) | found$stated >= 1))
  }
}

# A first row that no test may see.
with_stray_row <- function(study, value) {
  stray <- study[c(1, seq_len(nrow(study))), ]
  stray$y[1, 2] <- value
  stray
}

fits_of <- function(study) {
  stray <- with_stray_row(study, 1e6)
  stray$w <- c(0, rep(0.3, nrow(study)))
  list(
    manova(y ~ x + g, study), lm(y ~ I(x + 1e6) + I(2 * x) + g, study, qr = FALSE),
    lm(y ~ x + g, stray, weights = stray$w), lm(y ~ x + g + offset(1e9 * x), study),
    lm(y ~ x + g, with_stray_row(study, NA), na.action = na.exclude),
    lm(y ~ x + g, study, model = FALSE, x = TRUE, y = TRUE)
  )
}

test_that("MANOVA is the same after new units, a shift or a mixing, however it is passed", {
  skip_on_cran()
  skip_if_not_installed("car")
  set.seed(51)
  reference <- function(study) {
    roots <- summary(manova(y ~ x + g, study))$Eigenvalues["g", 1:2]
    law <- function(p, q, ...) p(q, 4, 2, nrow(study) - 4, ...)
    c(
      law(ppillai, sum(roots / (1 + roots)), lower.tail = FALSE), law(pwilks, 1 / prod(1 + roots)),
      law(photelling, sum(roots), lower.tail = FALSE),
      law(proy, roots[[1]] / (1 + roots[[1]]), lower.tail = FALSE)
    )
  }
  last_term <- function(object) {
    table <- withCallingHandlers(exact_manova(object), matpfq_accuracy = function(w) {
      w$error <- tail(w$error, 4)
      warning(w)
      invokeRestart("muffleWarning")
    })
    tail(table, 4)
  }
  exact <- function(study) lapply(fits_of(study), last_term)
  with_means <- function(study) {
    fit <- manova(y ~ x + g, study)
    list(
      function() last_term(lm(y ~ x + g, study, model = FALSE)),
      function() last_term(summary(fit, intercept = TRUE, tol = 0))
    )
  }
  all_ways <- function(study) {
    fit <- lm(y ~ x + g, study)
    c(
      with_means(study), function() last_term(car::Anova(fit)),
      function() last_term(car::linearHypothesis(fit, c("g2", "g3"), singular.ok = TRUE))
    )
  }
  expect_invariant(reference, list(in_new_units, mixed), exact, all_ways)
  expect_invariant(reference, list(shifted), exact, with_means)
})

test_that("Mauchly's test is the same after a new unit, a shift, a turn or subjects' effects", {
  skip_on_cran()
  set.seed(52)
  reference <- function(study, size = 3, ...) {
    w <- mauchly.test(lm(y ~ x + g, study), ...)$statistic
    psphericity(unname(w), nrow(study) - 4, size)
  }
  of_contrasts <- function(study) {
    fit <- lm(y ~ x + g, study)
    c(
      lapply(fits_of(study), function(fit) exact_mauchly(fit, X = ~1)),
      list(exact_mauchly(fit, T = t(contr.poly(4))), exact_mauchly(fit, T = diff(diag(4)))),
      list(exact_mauchly(fit, M = ~ poly(index, 3), X = ~1, Sigma = diag(4) + 1e9))
    )
  }
  bare <- function(study) function() exact_mauchly(lm(y ~ x + g, study, model = FALSE), X = ~1)
  squares <- function(study) function() exact_mauchly(SSD(lm(y ~ x + g, study)), X = ~1)
  contrast_reference <- function(study) reference(study, X = ~1)
  expect_invariant(
    contrast_reference, list(with_subjects, reflected), of_contrasts,
    function(study) c(bare(study), squares(study))
  )
  expect_invariant(contrast_reference, list(shifted), of_contrasts, function(study) c(bare(study)))
  expect_invariant(
    function(study) reference(study, 4), list(in_one_new_unit, shifted, reflected),
    function(study) lapply(fits_of(study)[1:3], exact_mauchly)
  )
})

test_that("Box's test is the same after new units, a shift or a mixing", {
  set.seed(53)
  reference <- function(study) {
    own <- lapply(split(as.data.frame(study$y), study$g), cov)
    df <- nrow(study) / 3 - 1
    m <- df * sum(log(det(Reduce(`+`, own) / 3) / vapply(own, det, 0)))
    pbox_m(m, rep(df, 3), 4, lower.tail = FALSE)
  }
  exact <- function(study) {
    list(
      exact_box_m(study$y, study$g), exact_box_m(as.data.frame(study$y), study["g"]),
      exact_box_m(y ~ . - x, with_stray_row(study, NA)), exact_box_m(y ~ g + offset(x), study)
    )
  }
  expect_invariant(reference, list(in_new_units, in_one_new_unit, shifted, mixed), exact)
})

test_that("independence is the same after new units, a shift or a mixing within a block", {
  set.seed(54)
  reference <- function(study) {
    r <- cor(study$y)
    pindependence(det(r) / det(r[1:2, 1:2]) / det(r[3:4, 3:4]), nrow(study) - 1, c(2, 2))
  }
  exact <- function(study) {
    list(
      exact_independence(study$y, gl(2, 2)),
      exact_independence(as.data.frame(with_stray_row(study, NA)$y[, c(4, 1, 3, 2)]), gl(2, 1, 4))
    )
  }
  expect_invariant(reference, list(in_new_units, in_one_new_unit, shifted, nearly_dependent), exact)
})

test_that("the first component's test is the same after a new unit, a shift or a turn", {
  set.seed(55)
  reference <- function(study) {
    roots <- eigen(cov(study$y))$values
    pwishart_share(roots[1] / sum(roots), nrow(study) - 1, 4, lower.tail = FALSE)
  }
  exact <- function(study) {
    y <- study$y
    forms <- list(y, as.data.frame(y), prcomp(y), prcomp(y, center = colMeans(y)), princomp(y))
    lapply(forms, exact_pca)
  }
  lossy <- function(study) {
    list(
      function() exact_pca(prcomp(study$y, rank. = 1)),
      function() exact_pca(princomp(covmat = cov.wt(study$y)))
    )
  }
  expect_invariant(reference, list(in_one_new_unit, shifted, reflected), exact, lossy)
})

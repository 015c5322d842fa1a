# The clients are built against the installed package, as a user's are.
skip_on_cran()

statuses <- c(
  "ok", "inaccurate", "out of range", "input", "pole", "divergent", "too_large", "interrupted",
  "unavailable"
)

with_variables <- function(values, code) {
  old <- Sys.getenv(names(values), unset = "", names = TRUE)
  on.exit(do.call(Sys.setenv, as.list(old)))
  do.call(Sys.setenv, as.list(values))
  code
}

run_r <- function(...) {
  libraries <- c(dirname(system.file(package = "matpfq")), .libPaths())
  variables <- c(
    R_LIBS = paste(libraries, collapse = .Platform$path.sep), R_TESTS = "",
    PKG_CFLAGS = "-std=c99 -Wall -Wextra -Wpedantic -Werror=implicit-function-declaration"
  )
  with_variables(variables, system2(file.path(R.home("bin"), "R"), c(...), TRUE, TRUE))
}

# `header` may be the lines of another matpfq.h.
install_client <- function(header = NULL) {
  folder <- tempfile()
  dir.create(file.path(folder, "library"), recursive = TRUE)
  file.copy(test_path("clients", "package"), folder, recursive = TRUE)
  if (!is.null(header)) {
    writeLines(header, file.path(folder, "package", "src", "matpfq.h"))
    writeLines("PKG_CPPFLAGS = -I.", file.path(folder, "package", "src", "Makevars"))
  }
  log <- run_r("CMD INSTALL -l", shQuote(file.path(folder, c("library", "package"))))
  if (!is.null(attr(log, "status"))) stop(paste(log, collapse = "\n"))
  list(library = file.path(folder, "library"), log = log)
}

client <- install_client()
loadNamespace(dir(client$library), lib.loc = client$library)

call_client <- function(name, ...) {
  reply <- .Call(name, ..., PACKAGE = "matpfqclient")
  if (!is.list(reply)) {
    return(statuses[reply + 1])
  }
  reply$status <- statuses[reply$status + 1]
  reply
}

c_pfq <- function(a, b, x, y = NULL, alpha = 2, wrt = NULL, ...) {
  wanted <- c("x", "y", "a", "b") %in% wrt
  reply <- call_client("client_pfq", a, b, x + 0, y, alpha, wanted, list(...))
  c(reply, setNames(as.list(reply$result), c("log", "sign", "error", "gradient_error")))
}

c_law <- function(what, law, points, arguments, lower = TRUE, log = FALSE) {
  call_client("client_law", what, law, points, lapply(arguments, `+`, 0), lower, log)
}

test_that("the header is plain C99, and loads the package by itself", {
  skip_if_no_new_r()
  expect_false(any(grepl("matpfq[.]h.*warning", client$log)))
  code <- sprintf(
    "loadNamespace('matpfqclient', '%s'); tail(.Call('client_mistakes'), 1)",
    normalizePath(client$library, "/")
  )
  expect_identical(tail(run_r("--no-echo -e", shQuote(code)), 1), "[1] 0")
})

test_that("the example of the help page compiles as it is printed, and gives R's value", {
  skip_if_no_new_r()
  page <- capture.output(tools::Rd2txt(tools::Rd_db("matpfq")[["matpfq_c.Rd"]]))
  example <- page[grep("#include", page)[1]:grep("^ *[}]$", page)[1]]
  caller <- c(
    "void call_example(double* largest, double* sigma) {",
    "  *largest = p_value(*largest, 7, sigma, 2);", "}"
  )
  folder <- tempfile()
  dir.create(folder)
  files <- file.path(folder, paste0("example", c(".c", .Platform$dynlib.ext)))
  writeLines(c(example, caller), files[1])
  headers <- c(PKG_CPPFLAGS = paste0("-I", shQuote(system.file("include", package = "matpfq"))))
  log <- with_variables(headers, run_r("CMD SHLIB -o", shQuote(rev(files))))
  expect_null(attr(log, "status"))
  expect_false(any(grepl("example[.]c.*warning", log)))
  dyn.load(files[2])
  sigma <- toeplitz(c(2, 0.5))
  found <- .C("call_example", 25, sigma, PACKAGE = "example")[[1]]
  dyn.unload(files[2])
  expect_identical(found, pwishart_max(25, 7, sigma, lower.tail = FALSE))
})

test_that("pFq has its logarithm, its sign and its error", {
  x <- c(0.3, -2, 0.9)
  expect_close(c_pfq(2.5, NULL, x)$log, -2.5 * sum(log1p(-x)))
  expect_close(c_pfq(NULL, NULL, c(1e6, 2))$log, 1e6 + 2)
  cosine <- c_pfq(NULL, 0.5, -4)
  expect_identical(cosine[c("status", "sign")], list(status = "ok", sign = -1))
  expect_close(cosine$log, log(-cos(4)))
  expect_identical(cosine$error, pfq_series(NULL, 0.5, -4)$error)
  expect_identical(c_pfq(-1, NULL, 1)[c("log", "sign")], list(log = -Inf, sign = 0))
  expect_close(c_pfq(NULL, NULL, x, m = 2)$log, log(1 + sum(x) + sum(x)^2 / 2))
  expect_close(c_pfq(NULL, NULL, x, m = 2, m = Inf)$log, sum(x))
  loose <- c_pfq(1.5, c(4, 5), 1:3, tol = 1e-3)
  expect_identical(loose$status, "ok")
  expect_identical(loose$log, pfq(1.5, c(4, 5), 1:3, tol = 1e-3, log = TRUE))
})

test_that("values and gradients are those of R", {
  calls <- list(
    list(0.5, 2, c(0, -49.5, -78.1, -44.3)), list(NULL, 3.5, c(10, 6, 3), c(4, 30, 12)),
    list(c(2, 3.5), 7, c(-5, 0.5), alpha = 0.7), list(70, 160, 1:50 + 0)
  )
  for (call in calls) {
    expect_identical(do.call(c_pfq, call)$log, do.call(pfq, c(call, log = TRUE)))
    all <- c("x", if (length(call) == 4 && is.null(names(call))) "y", "a", "b")
    for (wrt in list("x", all)) {
      expected <- do.call(pfq_gradient, c(call, list(wrt = wrt)))
      expect_identical(do.call(c_pfq, c(call, list(wrt = wrt)))[names(expected)], expected)
    }
  }
  expect_close(c_pfq(2.5, NULL, c(0.3, -2), wrt = "x")$x, 2.5 / (1 - c(0.3, -2)))
})

test_that("every law has R's values and defaults", {
  for (case in family_cases) {
    p <- c(1e-6, 0.4)
    x <- case$call("q", p)
    own <- function(what, ...) c_law(what, case$name, arguments = case$parameters, ...)
    expect_identical(own("q", p)[c("status", "values")], list(status = "ok", values = x))
    expect_identical(own("d", x, log = TRUE)$values, case$call("d", x, log = TRUE))
    expect_identical(
      own("p", x, lower = FALSE, log = TRUE)$values,
      case$call("p", x, lower.tail = FALSE, log.p = TRUE)
    )
  }
  expect_close(c_law("p", "quadform", 1:3 + 0, list(lambda = 2))$values, pchisq(1:3 / 2, 1))
  recycled <- c_law("p", "wishart_trace", rep(3, 4), list(df = 1:2, Sigma = 1))
  expect_close(recycled$values, pchisq(3, c(1, 2, 1, 2)))
})

test_that("an interval is a probability at its lower end, and nothing else", {
  given <- list(upper = 0.7, dim = 4, df1 = 49, df2 = 49)
  expect_identical(
    c_law("p", "roy_between", c(0.2, 0.3), given, lower = FALSE)$values,
    proy_between(c(0.2, 0.3), 0.7, 4, 49, 49, outside = TRUE)
  )
  given <- list(upper = 30, df = 9, dim = 3)
  expect_identical(c_law("p", "wishart_between", 1, given)$values, pwishart_between(1, 30, 9, 3))
  expect_identical(c_law("q", "wishart_between", 0.5, given)$status, "input")
})

test_that("every law and argument of R is known by its name", {
  laws <- sub("^d", "", grep("^d", getNamespaceExports("matpfq"), value = TRUE))
  expect_setequal(vapply(family_cases, `[[`, "", "name"), laws)
  for (law in laws) {
    for (name in setdiff(names(formals(paste0("d", law))), c("x", "log"))) {
      expect_no_match(c_law("d", law, 1, setNames(list(1), name))$message, "has no argument")
    }
  }
})

test_that("an error of R is a status, with its message and NaN", {
  calls <- list(
    list(1, -1, 2), list(c(1, 2, 3), 4, 0.5), list(1, 2, Inf), list(1, 2, 3, alpha = -1),
    list(1, 2, 3, m = 0.5), list(1, 2, 3, tol = 2), list(7.3, c(60, 61), 1e4 * 1:40)
  )
  for (call in calls) {
    expected <- tryCatch(do.call(pfq, call), error = identity)
    reply <- do.call(c_pfq, call)
    expect_s3_class(expected, paste0("matpfq_", reply$status))
    expect_identical(reply$message, conditionMessage(expected))
  }
  expect_true(all(is.nan(unlist(c_pfq(1, -1, 2:3, wrt = c("x", "b"))[c("result", "x", "b")]))))

  skew <- matrix(1:4, 2)
  reply <- c_law("p", "wishart_max", c(1, 2), list(df = 3, Sigma = skew))
  expect_identical(reply$message, tryCatch(pwishart_max(1, 3, skew), error = conditionMessage))
  expect_identical(reply$status, "input")
  expect_true(all(is.nan(c(reply$values, reply$errors))))
})

test_that("a warning of R is a status, and the values stand", {
  in_r <- function() pfq(NULL, 10, 90:119 * 2, alpha = 3, log = TRUE)
  expected <- tryCatch(in_r(), matpfq_accuracy = identity)
  reply <- c_pfq(NULL, 10, 90:119 * 2, alpha = 3)
  expect_identical(reply$status, "inaccurate")
  expect_match(reply$message, sub(".*: ", "", conditionMessage(expected)), fixed = TRUE)
  expect_identical(reply$log, suppressWarnings(in_r()))
  expect_gte(reply$error, expected$error)

  reply <- c_law("p", "wishart_trace", c(3, 3, NA), list(df = c(2, -1), Sigma = 1))
  expect_identical(reply$status, "out of range")
  expect_identical(reply$message, tryCatch(pwishart_trace(3, -1, 1), warning = conditionMessage))
  expect_equal(reply$values, c(pchisq(3, 2), NaN, NA))

  slight <- list(lambda = c(1, -1e-300), sigma = c(0, -1))
  expected <- suppressWarnings(pquadform(0, slight$lambda, sigma = slight$sigma))
  reply <- c_law("p", "quadform", c(0, 0), slight)
  expect_identical(reply[c("status", "values")], list(status = "inaccurate", values = expected))
  expect_match(reply$message, "NaNs produced.*estimated relative error")
  expect_gt(reply$errors[1], 1e-8)

  missing <- c_pfq(1, 2, c(1, NA), wrt = "x")
  expect_identical(missing$status, "ok")
  expect_true(all(is.na(c(missing$result, missing$x))))
})

test_that("mistakes that only C allows are bad input", {
  found <- call_client("client_mistakes")
  expect_identical(found, c(rep("input", length(found) - 1), "ok"))
  message_of <- function(law, ...) c_law("p", law, 1, list(...))$message
  expect_match(message_of("wishart", df = 1), "no law named \"wishart\"")
  expect_match(message_of("wishart_min", df = 3, Sigma = 1, ncp = 1), "no argument `ncp`")
  expect_match(message_of("quadform", lambda = 1, sizes = 5), "no argument `sizes`")
  expect_match(message_of("pillai", dim = 2, df1 = 3), "needs `df2`")
  expect_match(message_of("quadform", lambda = 1, lambda = 2), "given twice")
  expect_match(message_of("quadform", lambda = 1, sigma = 1:2), "from 1 to `n` values")
  expect_match(message_of("quadform", lambda = 1, sigma = double()), "from 1 to `n` values")
  expect_identical(c_law("p", "quadform", double(), list(lambda = 1))$status, "ok")
  expect_match(c_pfq(1, 2, 3, wrt = "y")$message, "`y` is NULL")
  expect_match(c_pfq(1, 2, 3, speed = 1)$message, "no setting \"speed\"")
})

test_that("a handle starts from R's limits, and has its own", {
  job <- function(...) c_pfq(c(2, 3), c(9, 10), 1:8, m = 30, ...)
  expect_identical(job(max_work = 100)$status, "too_large")
  expect_identical(job(max_memory = 100)$status, "too_large")
  expect_identical(job(max_work = 0)$status, "input")
  expect_identical(job(threads = 2)$log, pfq(c(2, 3), c(9, 10), 1:8, m = 30, log = TRUE))
  with_options(list(matpfq.max_work = 100), {
    expect_identical(job()$status, "too_large")
    expect_identical(job(max_work = 1e10)$status, "ok")
  })
  expect_match(with_options(list(matpfq.max_work = "all"), job())$message, "options is not valid")
})

test_that("an interrupt is a status, and only where it is asked for", {
  skip_on_os("windows")
  expect_identical(call_client("client_interrupt"), c("ok", "interrupted", "ok"))
})

test_that("a header that is newer than the library is refused", {
  header <- readLines(system.file("include", "matpfq.h", package = "matpfq"))
  newer <- install_client(sub("(define MATPFQ_INTERFACE_VERSION) .*", "\\1 1000", header))
  code <- sprintf(
    "loadNamespace('matpfqclient', '%s'); .Call('client_pfq', 1, 2, 3, NULL, 2, logical(4), NULL)",
    normalizePath(newer$library, "/")
  )
  expect_match(run_r("--no-echo -e", shQuote(code)), "older than the header", all = FALSE)
})

test_that("threads with a handle each give R's values", {
  flags <- c(PKG_CXXFLAGS = "$(SHLIB_OPENMP_CXXFLAGS)", PKG_LIBS = "$(SHLIB_OPENMP_CXXFLAGS)")
  with_variables(flags, Rcpp::sourceCpp(test_path("clients", "threads.cpp"), env = environment()))
  set.seed(30)
  series <- replicate(30, simplify = FALSE, list(
    list(a = 0.5, b = 2, x = -100 * runif(4)), list(a = 5, b = 9 + runif(1), x = 1e7 * runif(3)),
    list(a = c(2, 3), b = c(9, 10), x = runif(12) / 4), list(a = 90, b = 200, x = 99 * runif(60)),
    list(a = double(), b = 3.5, x = 9 * runif(3), y = 9 * runif(3)), list(a = 1, b = -1, x = 2)
  ))
  series <- unlist(series, recursive = FALSE)
  cases <- Filter(function(case) NCOL(case$parameters$Sigma) %in% c(1, 4), family_cases)
  laws <- lapply(cases, function(case) {
    list(law = case$name, point = case$call("q", 0.3), arguments = case$parameters)
  })
  jobs <- c(lapply(series, function(one) list(law = "", point = 0, arguments = one)), laws, laws)
  jobs <- sample(jobs)
  expected <- vapply(jobs, function(job) {
    if (job$law != "") {
      return(do.call(paste0("p", job$law), c(job$point, job$arguments)))
    }
    tryCatch(do.call(pfq, c(job$arguments, log = TRUE)), matpfq_pole = function(e) NaN)
  }, 0)
  found <- run_on_threads(jobs, 4)
  expect_identical(found$values, expected)
  expect_identical(statuses[found$statuses + 1], ifelse(is.nan(expected), "pole", "ok"))
  if (cpp_settings()$threads > 1) expect_gt(found$threads, 1)
})

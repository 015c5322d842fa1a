# Finds one value in every way that the package has, and holds those ways to each other. The test
# is test-agreement.R, and its long form tools/sweep-routes.R.
#
# A case has a `call` and the `routes` that may apply to it. It may have a `long` call, whose last
# element is the same value, and a `twin`: a call that gives it from another law or a closed form.

# Routes that would take longer than this for one value are refused, which keeps the sweep quick.
agreement_work <- 3e8
long_work <- 4e7

# The logarithm of a call's last value, and how far from the truth it claims to be. NULL if refused.
claim_of <- function(call, route, is_log, work = agreement_work) {
  stated <- 1e-8
  old <- options(matpfq.route = route, matpfq.max_work = work)
  on.exit(options(old))
  note_error <- function(w) {
    stated <<- max(stated, if (is.null(w$error)) Inf else w$error[length(w$error)])
    invokeRestart("muffleWarning")
  }
  values <- tryCatch(
    withCallingHandlers(eval(call), warning = note_error),
    matpfq_error = function(e) NULL
  )
  if (is.null(values)) {
    return(NULL)
  }
  value <- as.complex(values[length(values)])
  log <- if (is_log) value else log(value)
  room <- if (stated < 0.5) -log1p(-stated) else Inf
  # Below the normal doubles, a value has lost its relative digits.
  if (!is_log && isTRUE(Mod(value) < .Machine$double.xmin)) log <- complex(real = -Inf)
  # A logarithm is promised to 1e-10 of itself.
  if (is_log && is.finite(log)) room <- room * max(1, abs(Re(log)) / 100)
  list(log = log, room = room, warned = stated > 1e-8)
}

claims_of <- function(case) {
  by_routes <- function(routes, call, ...) {
    sapply(c("auto", routes), function(one) claim_of(call, one, case$is_log, ...), simplify = FALSE)
  }
  claims <- by_routes(case$routes, case$call)
  if (!is.null(case$long)) {
    claims <- c(claims, long = by_routes(one_of(case$routes), case$long, long_work))
  }
  if (!is.null(case$twin)) claims <- c(claims, twin = list(claim_of(case$twin, "auto", TRUE)))
  Filter(Negate(is.null), claims)
}

claims_conflict <- function(first, second) {
  if (identical(first$log, second$log) || first$room + second$room == Inf) {
    return(FALSE)
  }
  gap <- first$log - second$log
  distance <- Mod(complex(real = Re(gap), imaginary = 2 * sin(Im(gap) / 2)))
  !isTRUE(distance <= first$room + second$room)
}

# A row of counts for the input that this region draws from this seed, with a report of any fault.
judge_agreement <- function(region, seed) {
  set.seed(seed)
  case <- agreement_regions[[region]]()
  claims <- claims_of(case)
  conflicts <- vapply(claims, function(own) any(vapply(claims, claims_conflict, NA, own)), NA)
  report <- if (any(conflicts)) {
    lines <- vapply(claims, function(own) sprintf("%.15g +- %.1e", Re(own$log), own$room), "")
    shown <- deparse1(case$call, collapse = "", control = c("digits17", "niceNames"))
    paste0(region, ", ", seed, ": ", shown, paste("\n ", names(claims), lines, collapse = ""))
  }
  # The default is one of the routes, so it is no further way.
  ways <- vapply(claims, function(own) own$room < Inf, NA) & !grepl("auto$", names(claims))
  data.frame(
    region,
    long = !is.null(case$long), values = length(claims), compared = sum(ways) > 1,
    refused = is.null(claims$auto), warned = isTRUE(claims$auto$warned),
    conflicts = any(conflicts), report = c(report, "")[1]
  )
}

# The share of the cases that are also asked for in a long vector, and its length. A law with no
# other way always is.
long_share <- 0.1
long_length <- 64

# The tail, the density or the quantile at a point that lies up to e^-3000 into either tail.
# `twin(x, lower)` makes a call for the logarithm of a tail.
law_case <- function(family, routes, parameters, twin = NULL) {
  law_call <- function(what, first, ...) {
    as.call(c(as.name(paste0(what, family)), list(first), parameters, ...))
  }
  lower <- runif(1) < 0.5
  log_p <- -log_uniform(1, 0.7, one_of(c(30, 300, 3000)))
  what <- if (is.null(twin)) one_of(c("p", "p", "p", "d", "q")) else "p"
  is_long <- runif(1) < long_share | (length(routes) == 1 & is.null(twin))
  # The loop equations are a way to the lower tail alone, and need many eigenvalues.
  size <- max(parameters$dim, length(parameters$Sigma))
  routes <- routes[routes != "loops" | (lower & size >= 10)]
  quantile_at <- function(log_p) {
    found <- claim_of(law_call("q", log_p, lower.tail = lower, log.p = TRUE), "auto", TRUE)
    if (isTRUE(is.finite(found$log))) Re(found$log) else 0.5
  }
  ends <- c(log(0.5), log_p)[c(is_long, TRUE)]
  if (what != "q") ends <- vapply(ends, quantile_at, 0)
  is_log <- what != "q" && (!is.null(twin) || log_p < -600 || runif(1) < 0.5)
  flags <- switch(what,
    d = list(log = is_log),
    list(lower.tail = lower, log.p = is_log || what == "q")
  )
  point <- ends[length(ends)]
  points <- call("seq", ends[1], point, length.out = long_length)
  list(
    call = law_call(what, point, flags), routes = routes, is_log = is_log,
    long = if (is_long) law_call(what, points, flags),
    twin = if (!is.null(twin)) twin(point, lower)
  )
}

# The logarithm is asked for where the value is beyond a double. A long call is a batch.
pfq_case <- function(a, b, x, ..., routes = pfq_routes) {
  rest <- list(...)
  pfq_call <- function(x, log) as.call(c(quote(pfq), list(a, b, x), rest, log = log))
  plain <- claim_of(pfq_call(x, FALSE), "auto", FALSE)
  is_log <- is.null(plain) || !isTRUE(abs(Re(plain$log)) < 700)
  batch <- call("lapply", call("seq", 0.5, 1, length.out = 6), quote(`*`), x)
  list(
    call = pfq_call(x, is_log), routes = routes, is_log = is_log,
    long = if (runif(1) < long_share / 3) pfq_call(batch, is_log)
  )
}

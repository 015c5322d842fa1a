# Jobs that need more memory than the process may have must end in a classed error, and leave R
# working. tools/test-builds.sh runs this under `ulimit -v`.
library(matpfq)
options(matpfq.max_memory = 1e12, matpfq.max_work = 1e14)

by_steps <- function(code) {
  old <- options(matpfq.route = "steps")
  on.exit(options(old))
  code
}

jobs <- alist(
  pfq_identity(1:2 + 0.3, 60:61, 0.5, dim = 100, m = 90, method = "identity"),
  pfq(1:2 + 0.3, 9000:9001, seq(1, 2, length.out = 9000), m = 30, method = "jack"),
  pfq(20, 30, 1:26, method = "recurrence"),
  pfq(20, 30, rep(list(1:26), 4), method = "recurrence"),
  pfq(NULL, NULL, 1:11, y = 1:11, method = "recurrence"),
  by_steps(pwishart_max(1500, 40.5, 1:23)),
  by_steps(pwishart_min(3, 40, 1:23)),
  pwishart_max(seq(1, 30, length.out = 1.5e7), 9, 1:3),
  pquadform(seq(1, 30, length.out = 1.5e7), 1:3),
  pfq_identity(1.3, 2.7, seq(1, 30, length.out = 1.5e7), dim = 2)
)
for (job in jobs) {
  outcome <- tryCatch(eval(job), matpfq_too_large = conditionMessage)
  cat(deparse1(job), "\n ", outcome, "\n")
  stopifnot(is.character(outcome), all.equal(pfq(1, 2, 1), exp(1) - 1))
}

# Evaluates `code`, which finds many values on the way to one result, within one limit on work.
with_one_limit <- function(code) {
  did_share <- cpp_share_work(TRUE)
  on.exit(cpp_share_work(did_share))
  code
}

/* Passes R's vectors to the C interface, and gives back all that a call writes. */
#include <Rinternals.h>
#include <matpfq.h>
#include <signal.h>

static double* reals(SEXP values) { return isNull(values) ? NULL : REAL(values); }

static const char* name_at(SEXP list, int i) {
  return CHAR(STRING_ELT(getAttrib(list, R_NamesSymbol), i));
}

/* Stops at the first setting that fails. */
static int open_with(SEXP settings, matpfq_handle** handle) {
  int status = matpfq_open(handle);
  for (int i = 0; i < length(settings) && status == MATPFQ_OK; ++i)
    status = matpfq_set(*handle, name_at(settings, i), asReal(VECTOR_ELT(settings, i)));
  return status;
}

/* A list of the status, its message, and a vector of each size; NULL for a negative one. */
static SEXP new_reply(const char** names, const int* sizes, int count) {
  SEXP reply = PROTECT(mkNamed(VECSXP, names));
  for (int i = 0; i < count; ++i) {
    if (sizes[i] >= 0) SET_VECTOR_ELT(reply, 2 + i, allocVector(REALSXP, sizes[i]));
  }
  UNPROTECT(1);
  return reply;
}

static SEXP finish(SEXP reply, matpfq_handle* handle, int status) {
  SET_VECTOR_ELT(reply, 0, ScalarInteger(status));
  SET_VECTOR_ELT(reply, 1, mkString(matpfq_message(handle, status)));
  matpfq_close(handle);
  UNPROTECT(1);
  return reply;
}

/* `wanted` has a flag for each of x, y, a and b. */
SEXP client_pfq(SEXP a, SEXP b, SEXP x, SEXP y, SEXP alpha, SEXP wanted, SEXP settings) {
  const char* names[] = {"status", "message", "result", "x", "y", "a", "b", ""};
  int sizes[] = {4, length(x), length(x), length(a), length(b)};
  int has_gradient = 0;
  for (int i = 0; i < 4; ++i) {
    if (!LOGICAL(wanted)[i]) sizes[1 + i] = -1;
    has_gradient |= LOGICAL(wanted)[i];
  }
  SEXP reply = PROTECT(new_reply(names, sizes, 5));
  matpfq_handle* handle;
  matpfq_result result = {0, 0, 0, 0};
  int status = open_with(settings, &handle);
  if (status == MATPFQ_OK && has_gradient) {
    status = matpfq_log_pfq_gradient(handle, reals(a), length(a), reals(b), length(b), reals(x),
                                     reals(y), length(x), asReal(alpha), &result,
                                     reals(VECTOR_ELT(reply, 3)), reals(VECTOR_ELT(reply, 4)),
                                     reals(VECTOR_ELT(reply, 5)), reals(VECTOR_ELT(reply, 6)));
  } else if (status == MATPFQ_OK) {
    status = matpfq_log_pfq(handle, reals(a), length(a), reals(b), length(b), reals(x), reals(y),
                            length(x), asReal(alpha), &result);
  }
  const double fields[] = {result.log, result.sign, result.error, result.gradient_error};
  for (int i = 0; i < 4; ++i) REAL(VECTOR_ELT(reply, 2))[i] = fields[i];
  return finish(reply, handle, status);
}

SEXP client_law(SEXP what, SEXP law, SEXP points, SEXP given, SEXP lower, SEXP logs) {
  const char* names[] = {"status", "message", "values", "errors", ""};
  const int n = length(points);
  const int sizes[] = {n, n};
  const int count = length(given);
  SEXP reply = PROTECT(new_reply(names, sizes, 2));
  double* values = REAL(VECTOR_ELT(reply, 2));
  double* errors = REAL(VECTOR_ELT(reply, 3));
  matpfq_argument arguments[16];
  for (int i = 0; i < count; ++i) {
    SEXP one = VECTOR_ELT(given, i);
    arguments[i] = (matpfq_argument){name_at(given, i), REAL(one), nrows(one), ncols(one)};
  }
  const char* name = CHAR(asChar(law));
  matpfq_handle* handle;
  int status = matpfq_open(&handle);
  if (CHAR(asChar(what))[0] == 'd') {
    status = matpfq_density(handle, name, arguments, count, REAL(points), n, asLogical(logs),
                            values, errors);
  } else {
    status = (CHAR(asChar(what))[0] == 'p' ? matpfq_probability : matpfq_quantile)(
        handle, name, arguments, count, REAL(points), n, asLogical(lower), asLogical(logs), values,
        errors);
  }
  return finish(reply, handle, status);
}

static SEXP integers(const int* values, int count) {
  SEXP vector = allocVector(INTSXP, count);
  for (int i = 0; i < count; ++i) INTEGER(vector)[i] = values[i];
  return vector;
}

/* The statuses of calls with null pointers and negative sizes, and then of a good one. */
SEXP client_mistakes(void) {
  const double one = 1;
  const matpfq_argument good = {"lambda", &one, 1, 1};
  const matpfq_argument bad[] = {
      {NULL, &one, 1, 1}, {"lambda", NULL, 1, 1}, {"lambda", &one, -1, 1}, {"lambda", &one, 1, 0}};
  matpfq_handle *handle, *copy;
  matpfq_result result;
  double value;
  int statuses[32];
  int n = 0;
  matpfq_open(&handle);
  matpfq_close(NULL);
  statuses[n++] = matpfq_open(NULL);
  statuses[n++] = matpfq_copy(NULL, &copy);
  statuses[n++] = matpfq_copy(handle, NULL);
  statuses[n++] = matpfq_set(NULL, "tol", 0.1);
  statuses[n++] = matpfq_set(handle, NULL, 1);
  statuses[n++] = matpfq_log_pfq(NULL, NULL, 0, NULL, 0, &one, NULL, 1, 2, &result);
  statuses[n++] = matpfq_log_pfq(handle, NULL, 1, NULL, 0, &one, NULL, 1, 2, &result);
  statuses[n++] = matpfq_log_pfq(handle, NULL, 0, &one, -1, &one, NULL, 1, 2, &result);
  statuses[n++] = matpfq_log_pfq(handle, NULL, 0, NULL, 0, NULL, NULL, 1, 2, &result);
  statuses[n++] = matpfq_log_pfq(handle, NULL, 0, NULL, 0, &one, NULL, 0, 2, &result);
  statuses[n++] = matpfq_log_pfq(handle, NULL, 0, NULL, 0, &one, NULL, 1, 2, NULL);
  statuses[n++] = matpfq_density(NULL, "quadform", &good, 1, &one, 1, 0, &value, NULL);
  statuses[n++] = matpfq_density(handle, NULL, &good, 1, &one, 1, 0, &value, NULL);
  statuses[n++] = matpfq_density(handle, "quadform", NULL, 1, &one, 1, 0, &value, NULL);
  statuses[n++] = matpfq_density(handle, "quadform", &good, -1, &one, 1, 0, &value, NULL);
  statuses[n++] = matpfq_density(handle, "quadform", &good, 1, NULL, 1, 0, &value, NULL);
  statuses[n++] = matpfq_density(handle, "quadform", &good, 1, &one, -1, 0, &value, NULL);
  statuses[n++] = matpfq_density(handle, "quadform", &good, 1, &one, 1, 0, NULL, NULL);
  for (int i = 0; i < 4; ++i)
    statuses[n++] = matpfq_density(handle, "quadform", &bad[i], 1, &one, 1, 0, &value, NULL);
  statuses[n++] = matpfq_density(handle, "quadform", &good, 1, &one, 1, 0, &value, NULL);
  matpfq_close(handle);
  return integers(statuses, n);
}

/* With an interrupt pending, the statuses of one job on a copy of an interruptible handle, on that
 * handle, and on it again. The job's count of operations is enough for a check. */
SEXP client_interrupt(void) {
  const double b[] = {12.3, 13.1};
  const double x[] = {100, 200, 300, 400, 500, 600, 700, 800, 900, 1000};
  matpfq_handle *handle, *copy;
  matpfq_result result;
  int statuses[3];
  matpfq_open(&handle);
  matpfq_set(handle, "m", 45);
  matpfq_set(handle, "interruptible", 1);
  matpfq_copy(handle, &copy);
  raise(SIGINT);
  for (int i = 0; i < 3; ++i)
    statuses[i] = matpfq_log_pfq(i == 0 ? copy : handle, NULL, 0, b, 2, x, NULL, 10, 2, &result);
  matpfq_close(copy);
  matpfq_close(handle);
  return integers(statuses, 3);
}

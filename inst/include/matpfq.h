/* The C interface of the R package matpfq. `?matpfq_c` is its manual.
 *
 * A package needs `LinkingTo: matpfq` and `Imports: matpfq`; a file for Rcpp::sourceCpp needs the
 * attribute Rcpp::depends(matpfq). There is nothing to link.
 *
 * No function throws, jumps or warns. Call matpfq_open on R's thread. The others run on any thread,
 * and a handle serves one thread at a time. */
#ifndef MATPFQ_H
#define MATPFQ_H

#include <R_ext/Rdynload.h>
#include <stddef.h>

/* Rises when the interface gains something. A library serves the headers up to its own version. */
#define MATPFQ_INTERFACE_VERSION 1

#ifdef __cplusplus
extern "C" {
#endif

/* The status of a call. From MATPFQ_BAD_INPUT on there is no value, and the results are NaN. */
enum {
  MATPFQ_OK = 0,
  MATPFQ_INACCURATE = 1,   /* a value is not good to 1e-8; its error says how far to trust it */
  MATPFQ_OUT_OF_RANGE = 2, /* a law's parameter is out of range (NaN there), or is degenerate */
  MATPFQ_BAD_INPUT = 3,
  MATPFQ_POLE = 4,
  MATPFQ_DIVERGENT = 5,
  MATPFQ_TOO_LARGE = 6,
  MATPFQ_INTERRUPTED = 7,
  MATPFQ_UNAVAILABLE = 8, /* the package cannot be loaded, or is older than this header */
  MATPFQ_INTERNAL = 9     /* a fault of the package */
};

/* The function is sign * exp(log). */
typedef struct {
  double log;
  double sign;           /* 1, -1 or 0 */
  double error;          /* estimated: relative for the function, so absolute for `log` */
  double gradient_error; /* estimated, relative to the largest derivative; 0 without a gradient */
} matpfq_result;

/* An argument of a law, under its name in R. A number has one row and one column, a vector has one
 * column, and a matrix is stored by columns. */
typedef struct {
  const char* name;
  const double* values;
  int rows;
  int columns;
} matpfq_argument;

/* Holds the limits, the caches and the last message. */
typedef struct matpfq_handle matpfq_handle;

/* Gives a new handle, or NULL. Its limits are R's options, but it has one thread. */
static inline int matpfq_open(matpfq_handle** handle);
/* Gives a handle for another thread, or NULL. It has the same settings but is not interruptible.
 * Several threads may copy one handle at once. */
static inline int matpfq_copy(const matpfq_handle* handle, matpfq_handle** copy);
/* Takes NULL too. */
static inline void matpfq_close(matpfq_handle* handle);

/* Sets "max_work", "max_memory" or "threads", as R's options do; "tol" or "m" of pFq, where an
 * infinite "m" is no truncation; or "interruptible", 0 or 1, for a handle on R's thread. */
static inline int matpfq_set(matpfq_handle* handle, const char* name, double value);

/* Explains the status of the handle's last call, and lasts until its next. For another status, or
 * a NULL handle, it says what that status means. */
static inline const char* matpfq_message(const matpfq_handle* handle, int status);

/* pFq(a; b; x) at the `dim` eigenvalues `x`, or of two arguments if `y` is not NULL. */
static inline int matpfq_log_pfq(matpfq_handle* handle, const double* a, int p, const double* b,
                                 int q, const double* x, const double* y, int dim, double alpha,
                                 matpfq_result* result);
/* The same, with the derivatives of `log` in each of x, y, a and b whose array is not NULL. */
static inline int matpfq_log_pfq_gradient(matpfq_handle* handle, const double* a, int p,
                                          const double* b, int q, const double* x, const double* y,
                                          int dim, double alpha, matpfq_result* result, double* dx,
                                          double* dy, double* da, double* db);

/* The d, p and q functions of a law, such as "wishart_max", at `n` points. The `count` arguments
 * have R's defaults, and are recycled to `n` where R recycles. `errors` may be NULL, and `values`
 * may be the array of the points. */
static inline int matpfq_density(matpfq_handle* handle, const char* law,
                                 const matpfq_argument* arguments, int count, const double* x,
                                 int n, int give_log, double* values, double* errors);
static inline int matpfq_probability(matpfq_handle* handle, const char* law,
                                     const matpfq_argument* arguments, int count, const double* q,
                                     int n, int lower_tail, int log_p, double* values,
                                     double* errors);
static inline int matpfq_quantile(matpfq_handle* handle, const char* law,
                                  const matpfq_argument* arguments, int count, const double* p,
                                  int n, int lower_tail, int log_p, double* values, double* errors);

/* The rest is the way into the library, and is not for clients. Compiled clients depend on its
 * layout, so a later version may only append to the table. */

typedef struct {
  int version;
  int (*open_handle)(matpfq_handle**);
  int (*copy_handle)(const matpfq_handle*, matpfq_handle**);
  void (*close_handle)(matpfq_handle*);
  int (*set)(matpfq_handle*, const char*, double);
  const char* (*message)(const matpfq_handle*, int);
  int (*pfq)(matpfq_handle*, const double*, int, const double*, int, const double*, const double*,
             int, double, matpfq_result*, double*, double*, double*, double*);
  int (*law)(matpfq_handle*, const char*, const char*, const matpfq_argument*, int, const double*,
             int, int, int, double*, double*);
} matpfq_private_table;

struct matpfq_handle {
  const matpfq_private_table* table;
};

/* Rinternals.h has these too, but its macros would depend on the order of the client's includes. */
/* NOLINTBEGIN(readability-redundant-declaration, modernize-use-nullptr) */
struct SEXPREC;
struct SEXPREC* Rf_mkString(const char*);
struct SEXPREC* R_FindNamespace(struct SEXPREC*);
struct SEXPREC* R_tryCatchError(struct SEXPREC* (*)(void*), void*,
                                struct SEXPREC* (*)(struct SEXPREC*, void*), void*);
Rboolean R_ToplevelExec(void (*)(void*), void*);

/* The library gives NULL for a version that it does not serve. */
static inline struct SEXPREC* matpfq_private_ask(void* table) {
  typedef const matpfq_private_table* (*entry)(int);
  struct SEXPREC* const package = R_FindNamespace(Rf_mkString("matpfq"));
  const entry ask = (entry)(void (*)(void))R_GetCCallable("matpfq", "matpfq_table");
  const matpfq_private_table* const given = ask(MATPFQ_INTERFACE_VERSION);
  if (given != NULL && given->version >= MATPFQ_INTERFACE_VERSION)
    *(const matpfq_private_table**)table = given;
  return package;
}

static inline struct SEXPREC* matpfq_private_ignore(struct SEXPREC* condition, void* unused) {
  (void)unused;
  return condition;
}

static inline void matpfq_private_find(void* table) {
  R_tryCatchError(matpfq_private_ask, table, matpfq_private_ignore, NULL);
}

static inline int matpfq_open(matpfq_handle** handle) {
  static const matpfq_private_table* table = NULL;
  if (handle == NULL) return MATPFQ_BAD_INPUT;
  *handle = NULL;
  if (table == NULL) R_ToplevelExec(matpfq_private_find, (void*)&table);
  return table != NULL ? table->open_handle(handle) : MATPFQ_UNAVAILABLE;
}

static inline int matpfq_copy(const matpfq_handle* handle, matpfq_handle** copy) {
  if (copy == NULL) return MATPFQ_BAD_INPUT;
  *copy = NULL;
  return handle != NULL ? handle->table->copy_handle(handle, copy) : MATPFQ_BAD_INPUT;
}

static inline void matpfq_close(matpfq_handle* handle) {
  if (handle != NULL) handle->table->close_handle(handle);
}

static inline int matpfq_set(matpfq_handle* handle, const char* name, double value) {
  return handle != NULL ? handle->table->set(handle, name, value) : MATPFQ_BAD_INPUT;
}

static inline const char* matpfq_message(const matpfq_handle* handle, int status) {
  static const char* const meanings[] = {
      "The call succeeded.",
      "A result is not good to eight digits.",
      "A parameter is out of range.",
      "An argument, a handle or one of matpfq's options is not valid.",
      "A lower parameter makes a term infinite.",
      "The series has no value.",
      "The job is beyond a limit.",
      "The call was interrupted.",
      "The package matpfq cannot be loaded, or is older than the header of this program.",
      "The call met a fault in matpfq."};
  const char* const own = handle != NULL ? handle->table->message(handle, status) : NULL;
  if (own != NULL) return own;
  return status >= 0 && status <= MATPFQ_INTERNAL ? meanings[status] : "The status is unknown.";
}

static inline int matpfq_log_pfq_gradient(matpfq_handle* handle, const double* a, int p,
                                          const double* b, int q, const double* x, const double* y,
                                          int dim, double alpha, matpfq_result* result, double* dx,
                                          double* dy, double* da, double* db) {
  if (handle == NULL) return MATPFQ_BAD_INPUT;
  return handle->table->pfq(handle, a, p, b, q, x, y, dim, alpha, result, dx, dy, da, db);
}

static inline int matpfq_log_pfq(matpfq_handle* handle, const double* a, int p, const double* b,
                                 int q, const double* x, const double* y, int dim, double alpha,
                                 matpfq_result* result) {
  return matpfq_log_pfq_gradient(handle, a, p, b, q, x, y, dim, alpha, result, NULL, NULL, NULL,
                                 NULL);
}

static inline int matpfq_density(matpfq_handle* handle, const char* law,
                                 const matpfq_argument* arguments, int count, const double* x,
                                 int n, int give_log, double* values, double* errors) {
  if (handle == NULL) return MATPFQ_BAD_INPUT;
  return handle->table->law(handle, law, "d", arguments, count, x, n, 1, give_log, values, errors);
}

static inline int matpfq_probability(matpfq_handle* handle, const char* law,
                                     const matpfq_argument* arguments, int count, const double* q,
                                     int n, int lower_tail, int log_p, double* values,
                                     double* errors) {
  if (handle == NULL) return MATPFQ_BAD_INPUT;
  return handle->table->law(handle, law, "p", arguments, count, q, n, lower_tail, log_p, values,
                            errors);
}

static inline int matpfq_quantile(matpfq_handle* handle, const char* law,
                                  const matpfq_argument* arguments, int count, const double* p,
                                  int n, int lower_tail, int log_p, double* values,
                                  double* errors) {
  if (handle == NULL) return MATPFQ_BAD_INPUT;
  return handle->table->law(handle, law, "q", arguments, count, p, n, lower_tail, log_p, values,
                            errors);
}
/* NOLINTEND(readability-redundant-declaration, modernize-use-nullptr) */

#ifdef __cplusplus
}
#endif

#endif

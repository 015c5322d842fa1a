// What the exported functions share: R's options, its vectors, and its conditions.
#ifndef MATPFQ_GLUE_H
#define MATPFQ_GLUE_H

#include <Rcpp/Lightest>
#include <initializer_list>
#include <new>
#include <type_traits>
#include <utility>
#include <vector>

#include "run/failure.h"
#include "run/meter.h"
#include "run/numbers.h"

namespace matpfq {

// From the options, which are documented with the package.
Settings current_settings();
// On any thread. A forked child has one.
int usable_threads(double wanted);

Rcpp::Function package_function(const char* name);
[[noreturn]] void raise_in_r(const Failure& failure);
void raise_in_r(const Notice& notice);

template <class Work>
auto guarded(const Work& work) -> decltype(work()) {
  try {
    return work();
  } catch (const Failure& failure) {
    raise_in_r(failure);
  } catch (const std::bad_alloc&) {
    raise_in_r(Failure(Fault::too_large, kNoMoreMemory));
  }
}

// From a real or complex vector, or NULL.
Numbers numbers_of(SEXP values);
// NaN unless it is one real number.
double number_of(SEXP value);
// Empty unless it is one string.
const char* string_of(SEXP value);
// As in base R, a number is true unless it is zero.
bool flag_of(SEXP value, const char* name);

// Throws where R would jump for want of memory.
Rcpp::RObject new_vector(SEXPTYPE type, std::size_t size);
Rcpp::RObject named_list(std::initializer_list<std::pair<const char*, Rcpp::RObject>> elements);

// field(item) for each item: a double, a bool, a string or an Rcomplex.
template <class Item, class Field>
Rcpp::RObject column(const std::vector<Item>& items, const Field& field) {
  using Value = decltype(field(items[0]));
  constexpr SEXPTYPE kType = std::is_same_v<Value, double>     ? REALSXP
                             : std::is_same_v<Value, bool>     ? LGLSXP
                             : std::is_same_v<Value, Rcomplex> ? CPLXSXP
                                                               : STRSXP;
  Rcpp::RObject values = new_vector(kType, items.size());
  if constexpr (kType == REALSXP) {
    std::transform(items.begin(), items.end(), REAL(values), field);
  } else if constexpr (kType == LGLSXP) {
    std::transform(items.begin(), items.end(), LOGICAL(values), field);
  } else if constexpr (kType == CPLXSXP) {
    std::transform(items.begin(), items.end(), COMPLEX(values), field);
  } else {
    for (std::size_t i = 0; i < items.size(); ++i)
      SET_STRING_ELT(values, static_cast<R_xlen_t>(i), Rf_mkChar(field(items[i])));
  }
  return values;
}

// Sets the attributes that option `matpfq.route` asks for.
template <class Item>
void attach_routes(SEXP target, const std::vector<Item>& items) {
  SEXP route = Rf_install("route");
  SEXP work = Rf_install("work");
  Rf_setAttrib(target, route, column(items, [](const Item& item) { return item.route->name; }));
  Rf_setAttrib(target, work, column(items, [](const Item& item) { return item.work; }));
}

}  // namespace matpfq

#endif

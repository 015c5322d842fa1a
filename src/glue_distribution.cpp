// The entry points of every d, p, q and r function.
#include "api/law_call.h"
#include "glue.h"

namespace matpfq {

namespace {

// Holds the arguments that had to be converted.
class GivenArguments {
 public:
  Numbers numbers(SEXP value, const char* name) {
    const bool is_plain = Rf_isObject(value) == FALSE;
    if (is_plain && TYPEOF(value) == INTSXP) {
      value = converted_.emplace_back(Rf_coerceVector(value, REALSXP));
    } else if (!is_plain || (TYPEOF(value) != REALSXP && TYPEOF(value) != CPLXSXP)) {
      const Rcpp::Function convert = package_function("as_law_numbers");
      value = converted_.emplace_back(convert(Rcpp::List::create(value), name));
    }
    return numbers_of(value);
  }

  // From a named list, whose NULLs are left out.
  Arguments read(SEXP list) {
    SEXP names = Rf_getAttrib(list, R_NamesSymbol);
    std::vector<Argument> arguments;
    arguments.reserve(Rf_xlength(list));
    for (R_xlen_t i = 0; i < Rf_xlength(list); ++i) {
      SEXP value = VECTOR_ELT(list, i);
      if (Rf_isNull(value) != FALSE) continue;
      const char* const name = CHAR(STRING_ELT(names, i));
      Argument& argument = arguments.emplace_back(Argument{name, numbers(value, name)});
      argument.is_matrix = Rf_length(Rf_getAttrib(value, R_DimSymbol)) > 1;
      if (!argument.is_matrix) continue;
      argument.rows = Rf_nrows(value);
      argument.columns = argument.rows > 0 ? argument.values.size / argument.rows : Rf_ncols(value);
    }
    return Arguments(std::move(arguments));
  }

 private:
  std::vector<Rcpp::RObject> converted_;
};

void raise_all(const std::vector<Notice>& notices) {
  for (const Notice& notice : notices) raise_in_r(notice);
}

// Whether a result would take names or a shape from it.
bool has_shape(SEXP value) {
  return Rf_isNull(Rf_getAttrib(value, R_NamesSymbol)) == FALSE || Rf_isArray(value) != FALSE;
}

}  // namespace

}  // namespace matpfq

// The arguments are the user's. Gives the final values if they need neither a shape nor a warning
// about accuracy, and else a list of what R needs for those.
// [[Rcpp::export(rng = false)]]
SEXP cpp_law(const std::string& law, const std::string& what, SEXP input, SEXP arguments,
             SEXP lower_tail, SEXP log) {
  using matpfq::Answer;
  using matpfq::column;
  return matpfq::guarded([&]() -> SEXP {
    const matpfq::Function function = matpfq::function_named(what);
    const matpfq::Query query{
        function, matpfq::flag_of(lower_tail, "lower.tail"),
        matpfq::flag_of(log, function == matpfq::Function::density ? "log" : "log.p")};
    const matpfq::Settings settings = matpfq::current_settings();
    matpfq::GivenArguments given;
    matpfq::LawCall call(law, given.read(arguments), settings, NA_REAL);
    const matpfq::Numbers inputs = given.numbers(input, call.input_name(function));
    const std::vector<Answer> answers = call.answer(query, inputs);
    matpfq::raise_all(call.notices());

    Rcpp::RObject values = column(answers, [](const Answer& one) { return one.value; });
    if (settings.reports_routes) matpfq::attach_routes(values, answers);
    const char* const shaping = call.shaping_argument(function, inputs);
    SEXP model = std::strcmp(shaping, call.input_name(function)) == 0
                     ? input
                     : static_cast<SEXP>(Rcpp::List(arguments)[shaping]);
    const auto is_trusted = [](const Answer& one) { return one.error <= matpfq::kTrustedError; };
    if (!matpfq::has_shape(model) && std::all_of(answers.begin(), answers.end(), is_trusted))
      return values;
    return matpfq::named_list({{"value", values},
                               {"error", column(answers, [](const Answer& a) { return a.error; })},
                               {"cause", Rf_mkString(call.cause(function, answers).c_str())},
                               {"template", model}});
  });
}

// [[Rcpp::export]]
SEXP cpp_draw(const std::string& law, double count, SEXP arguments) {
  return matpfq::guarded([&]() -> SEXP {
    matpfq::GivenArguments given;
    matpfq::LawCall call(law, given.read(arguments), matpfq::current_settings(), NA_REAL);
    const std::vector<double> draws = call.draw(static_cast<std::size_t>(count));
    matpfq::raise_all(call.notices());
    return matpfq::column(draws, [](double draw) { return draw; });
  });
}

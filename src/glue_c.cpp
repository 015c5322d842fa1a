// Offers the C interface to other packages.
#include "c_interface/handle.h"
#include "c_interface/values.h"
#include "glue.h"

namespace matpfq::c_interface {

namespace {

// At the top level, R's jump ends here.
bool is_interrupted() {
  return R_ToplevelExec([](void* /*data*/) { R_CheckUserInterrupt(); }, nullptr) == FALSE;
}

int open_handle(matpfq_handle** handle) noexcept;

const matpfq_private_table kTable{
    MATPFQ_INTERFACE_VERSION, open_handle, copy_handle, close_handle, set, message, pfq, law};

int open_handle(matpfq_handle** handle) noexcept {
  try {
    const Settings options = current_settings();
    *handle = new Handle(&kTable, {is_interrupted, usable_threads},
                         {options.max_work, options.max_memory, 1, options.simd});
    return MATPFQ_OK;
  } catch (const Failure&) {
    return MATPFQ_BAD_INPUT;
  } catch (...) {
    return MATPFQ_TOO_LARGE;
  }
}

const matpfq_private_table* table_for(int header_version) {
  return header_version >= 1 && header_version <= kTable.version ? &kTable : nullptr;
}

}  // namespace

}  // namespace matpfq::c_interface

// [[Rcpp::init]]
void offer_c_interface(DllInfo* /*library*/) {
  // The cast by way of a plain function is one that compilers accept in silence.
  const auto entry = reinterpret_cast<void (*)()>(matpfq::c_interface::table_for);
  R_RegisterCCallable("matpfq", "matpfq_table", reinterpret_cast<DL_FUNC>(entry));
}

// The entry of qft._core: its constants, and the translation of the library's errors.

#include <exception>

#include "cached.h"

namespace qft::python {

namespace {

// A lack of memory becomes MemoryError, and each other error of the library becomes ValueError.
void TranslateError(const std::exception_ptr& thrown, void* /*unused*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const Error& error) {
    const bool out_of_memory = error.Status() == QFT_ERROR_OUT_OF_MEMORY;
    PyErr_SetString(out_of_memory ? PyExc_MemoryError : PyExc_ValueError, error.what());
  }
}

// Lists what name(0), name(1) and so on return, up to the first null.
template <class Index>
nb::tuple Names(const char* (*name)(Index)) {
  nb::list names;
  for (int i = 0; name(static_cast<Index>(i)) != nullptr; ++i)
    names.append(name(static_cast<Index>(i)));
  return nb::tuple(names);
}

}  // namespace

}  // namespace qft::python

NB_MODULE(_core, module) {
  using namespace qft::python;
  nb::set_leak_warnings(false);  // the cache of plans may outlive the module
  nb::register_exception_translator(TranslateError);
  module.attr("VERSION") = qft_version();
  module.attr("MAX_LENGTH") = QFT_MAX_LENGTH;
  module.attr("ISA") = qft_isa_name(qft::AvailableIsas().front());
  module.attr("KINDS") = Names(qft_kind_name);
  module.attr("ALGORITHMS") = Names(qft_algorithm_name);
  module.attr("WINDOWS") = Names(qft_window_name);
  module.attr("PRESETS") = Names(qft_feature_preset_name);
  nb::class_<Cached>(module, "Cached").def_ro("table_bytes", &Cached::table_bytes);
  BindThreads(module);
  BindTransforms(module);
  BindKeptPlan(module);
  BindFiltering(module);
  BindSpectra(module);
  BindSpectrumStreams(module);
  BindFeatureOptions(module);
  BindFeatures(module);
  BindStreams(module);
}

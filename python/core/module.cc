#include <thread>

#include "binding.h"

namespace qft::python {

namespace {

// What no thread can be started for runs on the caller's.
void ThreadPerTask(void* /*pool*/, qft_task task, void* data, size_t count) {
  std::vector<std::thread> threads;
  try {
    threads.reserve(count);
    while (threads.size() + 1 < count) threads.emplace_back(task, data, threads.size());
  } catch (const std::exception&) {
  }
  for (size_t index = threads.size(); index < count; ++index) task(data, index);
  for (std::thread& thread : threads) thread.join();
}

void Translate(const std::exception_ptr& thrown, void* /*unused*/) {
  try {
    std::rethrow_exception(thrown);
  } catch (const Error& error) {
    PyErr_SetString(
        error.Status() == QFT_ERROR_OUT_OF_MEMORY ? PyExc_MemoryError : PyExc_ValueError,
        error.what());
  }
}

// What name(0), name(1) and so on give.
template <class Index>
nb::tuple Names(const char* (*name)(Index)) {
  nb::list names;
  for (int i = 0; name(static_cast<Index>(i)) != nullptr; ++i)
    names.append(name(static_cast<Index>(i)));
  return nb::tuple(names);
}

}  // namespace

Options OnThreads(int threads) { return {.threads = threads, .parallel_for = ThreadPerTask}; }

}  // namespace qft::python

NB_MODULE(_core, module) {
  using namespace qft::python;
  nb::set_leak_warnings(false);  // the cache of plans may outlive the module
  nb::register_exception_translator(Translate);
  module.attr("VERSION") = qft_version();
  module.attr("MAX_LENGTH") = QFT_MAX_LENGTH;
  module.attr("ISA") = qft_isa_name(qft::AvailableIsas().front());
  module.attr("KINDS") = Names(qft_kind_name);
  module.attr("ALGORITHMS") = Names(qft_algorithm_name);
  module.attr("WINDOWS") = Names(qft_window_name);
  module.attr("PRESETS") = Names(qft_feature_preset_name);
  BindTransforms(module);
  BindSpectra(module);
  BindFeatures(module);
  BindStreams(module);
}

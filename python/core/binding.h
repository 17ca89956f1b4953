// What the parts of qft._core share. That module is the C interface on buffers, whose types and
// sizes the Python package has checked.

#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include <optional>

#include "qft/qft.hpp"

namespace qft::python {

namespace nb = nanobind;

void BindTransforms(nb::module_& module);
void BindSpectra(nb::module_& module);
void BindFeatures(nb::module_& module);
void BindStreams(nb::module_& module);

// An array's memory, held in place. None gives a null pointer.
class Buffer {
 public:
  explicit Buffer(nb::handle array) {
    if (!array.is_none() && PyObject_GetBuffer(array.ptr(), &view_, PyBUF_STRIDES) != 0)
      throw nb::python_error();
  }
  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;
  ~Buffer() { PyBuffer_Release(&view_); }

  void* Data() const { return view_.buf; }
  size_t Bytes() const { return static_cast<size_t>(view_.len); }
  size_t Length(int axis) const { return static_cast<size_t>(view_.shape[axis]); }
  ptrdiff_t Stride(int axis) const {
    return Length(axis) > 1 ? view_.strides[axis] / view_.itemsize : 0;
  }

  // Of [channel][sample].
  qft_signal Signal() const { return {Data(), Length(1), Length(0), {Stride(1), Stride(0)}}; }
  // Of doubles, or of None for `otherwise`.
  qft_window Window(const qft_window& otherwise = {}) const {
    if (Data() == nullptr) return otherwise;
    return {.values = static_cast<const double*>(Data()), .value_count = Length(0)};
  }

 private:
  Py_buffer view_ = {};
};

inline qft_precision PrecisionOf(bool wide) { return wide ? QFT_F64 : QFT_F32; }

// With threads that last for one call, so that none is there to be lost in a fork.
Options OnThreads(int threads);

// As detail::Make, without the interpreter's lock.
template <class Owner, class Create, class... Args>
Owner Make(Create create, const Args&... args) {
  const nb::gil_scoped_release unlocked;
  return detail::Make<Owner>(create, args...);
}

// Checks call(workspace). Winning the lock back can take milliseconds, so short work keeps it.
template <class Call>
void Run(size_t data_bytes, size_t workspace_bytes, const Call& call) {
  constexpr size_t kShortBytes = 8 << 10;
  std::optional<nb::gil_scoped_release> unlocked;
  if (data_bytes > kShortBytes) unlocked.emplace();
  const std::unique_ptr<std::byte[]> workspace(new std::byte[workspace_bytes]);
  detail::CheckCall(call(workspace.get()));
}

// Marks a stream as in use. It is made and destroyed under the interpreter's lock.
class Turn {
 public:
  explicit Turn(bool& busy) : busy_(busy) {
    if (busy) throw std::runtime_error("the stream is in use; it takes one call at a time");
    busy = true;
  }
  Turn(const Turn&) = delete;
  Turn& operator=(const Turn&) = delete;
  ~Turn() { busy_ = false; }

 private:
  bool& busy_;
};

}  // namespace qft::python

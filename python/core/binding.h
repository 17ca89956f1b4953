// What the parts of qft._core share. That module offers the C interface to the Python package, on
// buffers whose types and sizes the package has checked.

#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include <cstddef>

#include "qft/qft.hpp"

namespace qft::python {

namespace nb = nanobind;

void BindThreads(nb::module_& module);
void BindTransforms(nb::module_& module);
void BindKeptPlan(nb::module_& module);
void BindFiltering(nb::module_& module);
void BindSpectra(nb::module_& module);
void BindSpectrumStreams(nb::module_& module);
void BindFeatureOptions(nb::module_& module);
void BindFeatures(nb::module_& module);
void BindStreams(nb::module_& module);

// Holds an array's memory in place for as long as it lives. None gives a null pointer.
class Buffer {
 public:
  explicit Buffer(nb::handle array) {
    if (!array.is_none() && PyObject_GetBuffer(array.ptr(), &view_, PyBUF_STRIDES) != 0)
      throw nb::python_error();
  }
  Buffer(const Buffer&) = delete;
  Buffer& operator=(const Buffer&) = delete;
  ~Buffer() { PyBuffer_Release(&view_); }

  const Py_buffer& View() const { return view_; }
  void* Data() const { return view_.buf; }
  size_t Bytes() const { return static_cast<size_t>(view_.len); }
  size_t Length(int axis) const { return static_cast<size_t>(view_.shape[axis]); }

  // The step along an axis, in elements. An axis with one element gives 0, the library's default.
  ptrdiff_t Stride(int axis) const {
    return Length(axis) > 1 ? view_.strides[axis] / view_.itemsize : 0;
  }

  // The address of an element or row, by its index along the first axis.
  void* At(size_t index) const { return Offset(Data(), 0, index); }

  // The address of an element of a matrix.
  void* At(size_t row, size_t column) const { return Offset(At(row), 1, column); }

  // Describes an array of [channel][sample] to the library.
  qft_signal Signal() const {
    return {.data = Data(),
            .length = Length(1),
            .channels = Length(0),
            .layout = {.sample_stride = Stride(1), .signal_distance = Stride(0)}};
  }

  // Describes an array of doubles as a window. None gives the window `otherwise`.
  qft_window Window(const qft_window& otherwise = {}) const {
    if (Data() == nullptr) return otherwise;
    return {.values = static_cast<const double*>(Data()), .value_count = Length(0)};
  }

 private:
  void* Offset(void* start, int axis, size_t index) const {
    return static_cast<std::byte*>(start) + static_cast<ptrdiff_t>(index) * view_.strides[axis];
  }

  Py_buffer view_ = {};
};

inline qft_precision PrecisionOf(bool wide) { return wide ? QFT_F64 : QFT_F32; }

}  // namespace qft::python

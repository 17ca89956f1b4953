// The interface of a rival library's adapter. Each is one file in rivals/, built if CMake finds it.

#pragma once

#include "arrays.h"
#include "library.h"

namespace qft::bench {

// A transform that a rival is asked to plan. The arrays may be overwritten while it does.
template <class T>
struct Request {
  qft_kind kind;
  size_t n, count;
  int threads;
  Placement from, to;
  T* in;
  T* out;
  bool packed = false;  // it may keep Nyquist in the imaginary part of DC
};

// A transform over all the axes of a dense array.
template <class T>
struct ArrayRequest {
  qft_kind kind;
  std::vector<size_t> shape;
  T* in;
  T* out;

  std::vector<size_t> ShapeOf(bool complex) const {
    std::vector<size_t> own = shape;
    if (complex && kind <= QFT_C2R) own.back() = own.back() / 2 + 1;
    return own;
  }
};

template <class T>
struct Planned {
  std::function<void()> run;                       // empty if the rival lacks the transform
  std::function<void(T* in, T* out)> apply = {};   // runs it on other arrays, aligned alike
  std::function<void(T* in, T* out)> powers = {};  // of one row, if it has a way of its own
  bool destroys_input = false;
  // The rival keeps the Nyquist bin in the imaginary part of DC.
  bool packs_nyquist = false;
  double gain = 1;  // of its output, over the definition
};

struct Rival {
  std::string name;
  std::string version;
  bool takes_any_layout;  // else it gets aligned rows only
  Planned<float> (*plan_float)(const Request<float>&);
  Planned<double> (*plan_double)(const Request<double>&) = nullptr;
  Planned<int32_t> (*plan_q31)(const Request<int32_t>&) = nullptr;
  Planned<float> (*plan_float_array)(const ArrayRequest<float>&) = nullptr;
  Planned<double> (*plan_double_array)(const ArrayRequest<double>&) = nullptr;
};

// Adapters add themselves before main.
std::vector<Rival>& Rivals();
inline bool Register(const Rival& rival) {
  Rivals().push_back(rival);
  return true;
}

// The float or the double version of a C function.
template <class T, class Single, class Double>
auto Pick([[maybe_unused]] Single* single, [[maybe_unused]] Double* twice) {
  if constexpr (std::is_same_v<T, float>) {
    return single;
  } else {
    return twice;
  }
}

template <class T, class Apply>
Planned<T> WholeBatch(const Request<T>& request, const Apply& apply) {
  return {.run = [in = request.in, out = request.out, apply] { apply(in, out); }, .apply = apply};
}

// Runs a transform of one signal on each row.
template <class T, class One>
Planned<T> EachRow(const Request<T>& request, const One& one) {
  return WholeBatch(request, [request, one](T* in, T* out) {
    for (size_t i = 0; i < request.count; ++i)
      one(in + i * request.from.distance, out + i * request.to.distance);
  });
}

// qft on the workload.
Contender Ours(const std::string& name, const Workload& work, const Library& library = {});

// Every rival that can do it: as NAME on the workload's own layout, and as NAME_aligned on aligned
// rows.
Contenders Theirs(const Workload& work);
Contenders FftwOnTheSameLayout(const Workload& work);

}  // namespace qft::bench

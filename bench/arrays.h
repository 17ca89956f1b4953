// A contender's own input and output, filled with the workload's noise and checked by the oracle.

#pragma once

#include <algorithm>
#include <cmath>

#include "workload.h"

namespace qft::bench {

// In scalars: value j of signal s starts at j * stride + s * distance.
struct Placement {
  size_t value_scalars;  // 2 for complex values
  size_t stride, distance;
  size_t split = 0;  // from a real part to its imaginary part, if they are in separate arrays

  size_t At(size_t signal, size_t scalar) const {
    if (split != 0) return (signal * distance + scalar / 2 * stride) / 2 + scalar % 2 * split;
    return signal * distance + scalar / value_scalars * stride + scalar % value_scalars;
  }
  qft_layout InElements() const {
    return {.sample_stride = static_cast<ptrdiff_t>(stride / value_scalars),
            .signal_distance = static_cast<ptrdiff_t>(distance / value_scalars)};
  }
};

// The workload's own layout, or with `aligned_rows` rows that each start on a cache line.
inline Placement Place(const Workload& work, bool input, bool aligned_rows = false) {
  const size_t scalars = input ? work.InputScalars() : work.OutputScalars();
  const bool c2c = work.kind == QFT_C2C_FORWARD || work.kind == QFT_C2C_BACKWARD;
  const size_t value = c2c || work.kind == (input ? QFT_C2R : QFT_R2C) ? 2 : 1;
  if (aligned_rows)
    return {.value_scalars = value, .stride = value, .distance = (scalars + 15) / 16 * 16};
  const size_t split = work.options.split_complex != 0 && value == 2 ? scalars / 2 * work.count : 0;
  if (work.shape == Shape::kChannels)
    return {
        .value_scalars = value, .stride = value * work.count, .distance = value, .split = split};
  return {.value_scalars = value, .stride = value, .distance = work.packed ? work.n : scalars};
}

template <class T>
struct Arrays {
  // Puts one row of a rival's own format into the standard one.
  using Unpack = std::function<void(size_t signal, std::vector<test::Exact>& row)>;

  Arrays(const Workload& workload, Placement input, Placement output,
         std::shared_ptr<T[]> (*allocate)(size_t) = Allocate<T>)
      : work(workload),
        from(input),
        to(output),
        noise(test::Noise<T>(from.At(work.count - 1, work.InputScalars() - 1) + 1, work.n)),
        in(allocate(noise.size() + kSlack)),
        out(allocate(to.At(work.count - 1, work.OutputScalars() - 1) + kSlack)) {
    // Unless the bins are packed, a rival may count on DC and Nyquist being real.
    if (work.kind == QFT_C2R && from.distance != work.n) {
      for (size_t signal = 0; signal < work.count; ++signal) {
        noise[from.At(signal, 1)] = 0;
        if (work.n % 2 == 0) noise[from.At(signal, work.n + 1)] = 0;
      }
    }
    Reset();
  }

  void Reset() { std::copy(noise.begin(), noise.end(), in.get()); }

  // The root mean square over a few signals from the first to the last, in units of roundoff.
  double Error(const Unpack& unpack = {}) const {
    const size_t checked = std::min<size_t>(work.count, work.n <= 4096 ? 16 : 2);
    double sum = 0;
    for (size_t i = 0; i < checked; ++i) {
      const size_t signal = checked == 1 ? 0 : i * (work.count - 1) / (checked - 1);
      std::vector<test::Exact> actual(work.OutputScalars());
      for (size_t j = 0; j < actual.size(); ++j) actual[j] = out.get()[to.At(signal, j)];
      if (unpack) unpack(signal, actual);
      sum += std::pow(test::RelativeError(actual, Expected(signal)), 2);
    }
    return std::sqrt(sum / static_cast<double>(checked)) /
           (std::is_integral_v<T> ? std::ldexp(1.0, -std::numeric_limits<T>::digits)
                                  : test::kRoundoff<T>);
  }

  std::vector<test::Exact> Expected(size_t signal) const {
    std::vector<test::Exact> x(work.InputScalars());
    for (size_t j = 0; j < x.size(); ++j) x[j] = noise[from.At(signal, j)];
    x.resize(test::InputScalars(work.kind, work.n));
    if (work.kind == QFT_C2R && from.distance == work.n) x[work.n] = x[1];  // packed
    const std::vector<test::Exact> all = test::ExpectedOutput(work.kind, work.n, x);
    const auto wanted = std::span(all).subspan(2 * work.options.first_bin, work.OutputScalars());
    return {wanted.begin(), wanted.end()};
  }

  static constexpr size_t kSlack = 64;  // some rivals read or write whole vectors

  Workload work;
  Placement from, to;
  std::vector<T> noise;
  std::shared_ptr<T[]> in, out;
};

}  // namespace qft::bench

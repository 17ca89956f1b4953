// A real transform down the columns of rows of samples, to strips of halfcomplex spectra with one
// column in each lane, and back. It holds the kernels and the twiddles of the steps in
// kernels/fft/real_pass.h. The columns are those of one folded signal, or interleaved channels.

#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/table.h"
#include "base/team.h"
#include "kernels/fft/real_pass.h"
#include "planner/problem.h"
#include "planner/radices.h"
#include "transforms/fourier/depth_first.h"

namespace qft::internal {

// See RealPassArgs::twiddles. The pass is part of a transform of length n, whose `roots` these are.
template <class T>
Table<T> RealPassTwiddles(Target target, const UnitRoots& roots, size_t n, size_t radix,
                          size_t span, bool forward) {
  const size_t copies = TwiddleCopies(target, sizeof(T));
  Table<T> twiddles;
  twiddles.reserve(span * (radix - 1) * copies);
  for (size_t k = 1; 2 * k < span; ++k) {
    for (size_t leg = 1; leg < radix; ++leg) {
      const CosSin root = roots(k * leg * (n / (span * radix)));
      for (const long double part : {root.cos, forward ? -root.sin : root.sin})
        twiddles.insert(twiddles.end(), copies, static_cast<T>(part));
    }
  }
  return twiddles;
}

// See RealColumnArgs::window. The columns are those of scalars, and `radix` is the first.
template <class T>
Table<T> ColumnWindow(const Problem& problem, size_t columns, size_t radix) {
  const std::span<const double> window = problem.source.window;
  const size_t lanes = RealLanes(problem);
  const ColumnLanes places(columns, lanes);
  const size_t blocks = window.empty() ? 0 : problem.WholeInputScalars() / columns / radix;
  Table<T> vectors;
  vectors.reserve(blocks * radix * places.cell);
  for (size_t block = 0; block < blocks; ++block) {
    for (size_t first = 0; first < places.cell; first += lanes) {
      for (size_t row = block; row < blocks * radix; row += blocks) {
        for (size_t lane = first; lane < first + lanes; ++lane) {
          const size_t sample = row * columns + places.ColumnOf(lane);
          vectors.push_back(sample < window.size() ? static_cast<T>(window[sample]) : 0);
        }
      }
    }
  }
  return vectors;
}

template <class T>
class RealLaneFft {
 public:
  // The rows of `count` signals.
  template <class U>
  struct Rows {
    U* data;
    ptrdiff_t stride, distance;
    size_t columns, count;
    Ahead ahead;
    Team team = {};
  };

  // `halves` says that rows are shorter than a vector. Only padded samples need the number that are
  // `given`.
  RealLaneFft(Target target, const Radices& radices, Samples samples, bool halves = false,
              size_t given = 0)
      : n_(Product(radices)),
        given_(given),
        blocks_(n_ / radices.front()),
        lanes_(RealLanes(target, sizeof(T))),
        forward_(samples != Samples::kWritten),
        columns_(ChooseRealColumns<T>(target, radices.front(), samples, halves)),
        first_circle_(radices.front()) {
    const Radices rest(radices.begin() + 1, radices.end());
    order_ = DigitReversal(rest);
    size_t span = radices.front();
    for (uint32_t& cell : order_) cell *= static_cast<uint32_t>(span * lanes_);
    const UnitRoots roots(n_);
    for (const size_t radix : rest) {
      passes_.push_back({.kernel = ChooseRealPass<T>(target, radix, forward_),
                         .span = span,
                         .radix = radix,
                         .block = span * radix,
                         .twiddles = RealPassTwiddles<T>(target, roots, n_, radix, span, forward_),
                         .circle = Circle(radix)});
      span *= radix;
    }
  }

  void Forward(const Rows<const T>& rows, const T* window, T* strips) const noexcept {
    MoveColumns(rows, rows.data, window, strips);
    RunPasses(strips, rows.count * VectorsFor(rows.columns, lanes_), rows.team);
  }

  // Destroys the strips, whose inner bins come doubled.
  void Backward(T* strips, const Rows<T>& rows) const noexcept {
    RunPasses(strips, rows.count * VectorsFor(rows.columns, lanes_), rows.team);
    MoveColumns(rows, strips, nullptr, rows.data);
  }

 private:
  // The table of a PrimeRadix. It is empty for a radix that has a codelet.
  class Circle {
   public:
    explicit Circle(size_t radix) {
      if (std::ranges::count(kRealRadices, radix) == 0) points_ = CircleTable<T>(radix);
    }
    PrimeRadix<T> Args() const { return {.radix = points_.size() / 2, .circle = points_.data()}; }

   private:
    Table<T> points_;
  };

  struct Pass {
    RealPassKernel<T> kernel;
    size_t span;
    size_t radix;
    size_t block;
    Table<T> twiddles;
    Circle circle;

    RealPassArgs<T> Args(T* data, size_t blocks) const {
      return {.data = data,
              .blocks = blocks,
              .span = span,
              .twiddles = twiddles.data(),
              .prime = circle.Args()};
    }
  };

  // The step between the rows and the strips.
  template <class U>
  void MoveColumns(const Rows<U>& rows, const T* in, const T* window, T* out) const noexcept {
    rows.team.Run({.items = blocks_, .scalars = n_ * rows.columns}, columns_,
                  {.in = in,
                   .out = out,
                   .row_stride = rows.stride,
                   .distance = rows.distance,
                   .count = rows.count,
                   .blocks = blocks_,
                   .columns = rows.columns,
                   .order = order_.data(),
                   .window = window,
                   .ahead = rows.ahead,
                   .given = given_,
                   .prime = first_circle_.Args()});
  }

  void RunPasses(T* data, size_t strips, Team team) const noexcept {
    if (passes_.empty()) return;
    if (team.IsAlone()) return RunDepthFirst(passes_, data, n_ * strips);
    SharePasses(data, strips, team);
  }

  // The last pass spans a whole strip, so the team divides its bins. Each of its legs is a
  // transform of its own, in which one thread runs the other passes.
  QFT_NOINLINE void SharePasses(T* data, size_t strips, Team team) const noexcept {
    const Pass& last = passes_.back();
    const size_t scalars = n_ * strips * lanes_;
    const Team::Step bins = {.items = (last.span - 1) / 2, .scalars = scalars};
    const Team::Step legs = {.items = strips * last.radix, .scalars = scalars};
    if (!forward_) team.Run(bins, last.kernel, last.Args(data, strips));
    if (passes_.size() > 1) {
      team.Divide(legs, [&](Portion portion) {
        RunDepthFirst({passes_.data(), &last}, data + portion.begin * last.span * lanes_,
                      portion.CountOf(legs.items) * last.span);
      });
    }
    if (forward_) team.Run(bins, last.kernel, last.Args(data, strips));
  }

  void RunDepthFirst(std::span<const Pass> passes, T* data, size_t vectors) const noexcept {
    const auto run = [&](const Pass& pass, T* first, size_t count) {
      pass.kernel(
          pass.Args(first, static_cast<uint32_t>(count) / static_cast<uint32_t>(pass.block)));
    };
    DepthFirst<Pass>(passes, forward_, data, vectors, lanes_, run);
  }

  size_t n_, given_, blocks_, lanes_;
  bool forward_;
  RealColumnKernel<T> columns_;
  Circle first_circle_;
  Table<uint32_t> order_;
  std::vector<Pass> passes_;
};

}  // namespace qft::internal

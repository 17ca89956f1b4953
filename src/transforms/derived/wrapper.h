// The base of the strategies that run another transform between steps along rows.

#pragma once

#include <algorithm>
#include <array>

#include "kernels/move/rows.h"
#include "transforms/strategies.h"

namespace qft::internal {

template <class T>
class Wrapper : public Transform<T>, protected FromRecipe {
 public:
  size_t WorkspaceScalars() const final {
    return (pitches_[0] + pitches_[1]) * recipe.group + inner_->WorkspaceScalars();
  }

 protected:
  // Rows in the workspace or in a batch, and parts of them.
  template <class U>
  struct Buffer {
    U* data;
    ptrdiff_t distance;

    RowPart<const T> Read(size_t start = 0, bool reversed = false, T gain = 1) const {
      return {data + start, distance, reversed, gain};
    }
    RowPart<T> Write(size_t start = 0, bool reversed = false, T gain = 1) const {
      return {data + start, distance, reversed, gain};
    }
    U* Row(size_t index) const { return data + static_cast<ptrdiff_t>(index) * distance; }
    Signals<U> AsSignals() const { return {data, data + 1, 2, distance}; }
  };

  // A group of rows, with two buffers of the sizes given to the constructor.
  struct Group {
    Buffer<const T> in;
    Buffer<T> out, a, b;
    size_t count;
    T* rest;
  };

  Wrapper(const Recipe& from, size_t a_scalars, size_t b_scalars)
      : FromRecipe(from), pitches_{AlignedCount<T>(a_scalars), AlignedCount<T>(b_scalars)} {}

  // Each buffer holds either side of the part.
  explicit Wrapper(const Recipe& from)
      : Wrapper(from, Longer(from.parts.front().problem), Longer(from.parts.front().problem)) {}

  const RowKernels<T>& Rows() const { return rows_; }
  const Transform<T>& Inner() const { return *inner_; }

  template <class U>
  void RunInner(const Group& group, Buffer<U> from, Buffer<T> to) const {
    inner_->Run({from.AsSignals().Const(), to.AsSignals(), group.count}, group.rest);
  }

  static void Zero(const Group& group, Buffer<T> rows, size_t begin, size_t end) {
    for (size_t i = 0; i < group.count; ++i)
      std::fill(rows.Row(i) + begin, rows.Row(i) + end, T{0});
  }

 private:
  static size_t Longer(const Problem& part) {
    return std::max(part.InputScalars(), part.OutputScalars());
  }

  virtual void RunSteps(const Group& group) const noexcept = 0;

  void Run(const Batch<T>& batch, T* workspace) const noexcept final {
    T* const second = workspace + pitches_[0] * recipe.group;
    RunSteps({{batch.in.even, batch.in.distance},
              {batch.out.even, batch.out.distance},
              {workspace, static_cast<ptrdiff_t>(pitches_[0])},
              {second, static_cast<ptrdiff_t>(pitches_[1])},
              batch.count,
              second + pitches_[1] * recipe.group});
  }

  RowKernels<T> rows_ = ChooseRows<T>(problem.target);
  std::array<size_t, 2> pitches_;
  TransformPtr<T> inner_ = Build<T>(recipe.parts.front());
};

}  // namespace qft::internal

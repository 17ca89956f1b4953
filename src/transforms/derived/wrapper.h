// The base of the strategies that run another transform between steps along rows. It builds that
// inner transform, and lays out two buffers for a group of rows in the workspace. A strategy then
// supplies only RunSteps, which it writes in the kernels of kernels/move/rows.h.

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
  // Rows in the workspace or in a batch. Read and Write give the part of each from `start` on.
  template <class U>
  struct Buffer {
    U* data;
    ptrdiff_t distance;

    RowPart<const T> Read(size_t start = 0) const {
      return {.data = data + start, .distance = distance};
    }
    RowPart<T> Write(size_t start = 0) const {
      return {.data = data + start, .distance = distance};
    }
    U* Row(size_t index) const { return data + static_cast<ptrdiff_t>(index) * distance; }
    Signals<U> AsSignals() const { return {data, data + 1, 2, distance}; }
  };

  // A group of rows, with two buffers of the sizes given to the constructor.
  struct Group {
    Buffer<const T> in;
    Buffer<T> out, a, b;
    size_t count;
    T* inner_workspace;
    Team team;
  };

  Wrapper(const Recipe& from, size_t a_scalars, size_t b_scalars)
      : FromRecipe(from), pitches_{AlignedCount<T>(a_scalars), AlignedCount<T>(b_scalars)} {}

  // Makes each buffer large enough for the inner transform's input and for its output.
  explicit Wrapper(const Recipe& from)
      : Wrapper(from, Longer(from.parts.front().problem), Longer(from.parts.front().problem)) {}

  const RowKernels<T>& Rows() const { return rows_; }
  const Transform<T>& Inner() const { return *inner_; }

  template <class U>
  void RunInner(const Group& group, Buffer<U> from, Buffer<T> to) const {
    const Batch<T> rows(from.AsSignals().Const(), to.AsSignals(), group.count);
    inner_->Run(rows.With(group.team), group.inner_workspace);
  }

  // Calls step(first, count) on runs of values that cover the n of a row, on the group's team.
  template <class Step>
  static void Along(const Group& group, size_t n, const Step& step) {
    group.team.Divide({.items = n, .scalars = 2 * n, .grain = kAlignmentBytes},
                      [&](Portion portion) { step(portion.begin, portion.CountOf(n)); });
  }

  static void Zero(const Group& group, Buffer<T> rows, size_t begin, size_t end) {
    if (begin == end) return;
    Along(group, end - begin, [&](size_t first, size_t count) {
      for (size_t i = 0; i < group.count; ++i)
        std::fill_n(rows.Row(i) + begin + first, count, T{0});
    });
  }

 private:
  static size_t Longer(const Problem& part) {
    return std::max(part.InputScalars(), part.OutputScalars());
  }

  virtual void RunSteps(const Group& group) const noexcept = 0;

  void Run(const Batch<T>& batch, T* workspace) const noexcept final {
    T* const second = workspace + pitches_[0] * recipe.group;
    RunSteps({.in = {batch.in.even, batch.in.distance},
              .out = {batch.out.even, batch.out.distance},
              .a = {workspace, static_cast<ptrdiff_t>(pitches_[0])},
              .b = {second, static_cast<ptrdiff_t>(pitches_[1])},
              .count = batch.count,
              .inner_workspace = second + pitches_[1] * recipe.group,
              .team = batch.team});
  }

  RowKernels<T> rows_ = ChooseRows<T>(problem.target);
  std::array<size_t, 2> pitches_;
  TransformPtr<T> inner_ = Build<T>(recipe.parts.front());
};

}  // namespace qft::internal

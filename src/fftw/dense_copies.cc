#include "fftw/dense_copies.h"

#include <algorithm>

namespace qft::fftw {

namespace {

// Each side keeps the order of its axes, so that the copies run along memory.
GuruProblem Dense(GuruProblem problem, ptrdiff_t group, std::array<size_t, 2>& scalars) {
  problem.split = problem.spares_input = false;
  problem.axes.back().packing = Packing::kNone;
  problem.batch.front().n = group;
  for (const Side side : {kIn, kOut}) {
    std::vector<Loop*> order;
    order.reserve(problem.batch.size() + problem.axes.size());
    for (Loop& loop : problem.batch) order.push_back(&loop);
    for (TransformedAxis& axis : problem.axes) order.push_back(&axis);
    const Loop* const halved =
        problem.IsHalved() && problem.IsComplex(side) ? order.back() : nullptr;
    std::ranges::stable_sort(order, {}, [&](Loop* loop) { return std::abs(loop->strides[side]); });
    ptrdiff_t stride = problem.ScalarsPerElement(side);
    for (Loop* loop : order) {
      loop->strides[side] = stride;
      stride *= loop == halved ? loop->n / 2 + 1 : loop->n;
    }
    scalars[side] = static_cast<size_t>(stride + 15) / 16 * 16;  // whole cache lines
  }
  return problem;
}

template <class T>
void Copy(std::span<const Loop> loops, const T* __restrict from, T* __restrict to) {
  const ptrdiff_t n = loops.front().n;
  const auto [in, out] = loops.front().strides;
  if (loops.size() > 1) {
    for (ptrdiff_t i = 0; i < n; ++i) Copy(loops.subspan(1), from + i * in, to + i * out);
    return;
  }
  const auto run = [&](ptrdiff_t from_step, ptrdiff_t to_step) {
    for (ptrdiff_t i = 0; i < n; ++i) to[i * to_step] = from[i * from_step];
  };
  // Constant steps vectorise. These are those of plain and of halfcomplex rows.
  if (in == 1 && out == 1) return run(1, 1);
  if (in == 2 && out == 1) return run(2, 1);
  if (in == 2 && out == -1) return run(2, -1);
  if (in == 1 && out == 2) return run(1, 2);
  run(in, out);
}

template <class T>
void BinsToHartley(T* bins, size_t scalars) {
  for (size_t i = 0; i < scalars; i += 2) {
    const T re = bins[i];
    const T im = bins[i + 1];
    bins[i] = re - im;
    bins[i + 1] = re + im;
  }
}

}  // namespace

template <class T>
DenseCopies<T>::DenseCopies(const GuruProblem& problem, ptrdiff_t group)
    : problem_(problem), dense_(Dense(problem, group, scalars_)), native_(dense_) {
  for (const Side side : {kIn, kOut}) {
    moves_[side] = Moves(side, group);
    last_moves_[side] = Moves(side, (problem.batch.front().n - 1) % group + 1);
  }
}

template <class T>
std::vector<typename DenseCopies<T>::Move> DenseCopies<T>::Moves(Side side,
                                                                 ptrdiff_t slices) const {
  const std::vector<Loop> user = problem_.Loops(side);
  std::vector<Loop> loops = dense_.Loops(side);
  for (size_t i = 0; i < loops.size(); ++i)
    loops[i].strides = {user[i].strides[side], loops[i].strides[side]};
  loops.front().n = slices;
  const Loop row = loops.back();
  const auto [step, dense_step] = row.strides;
  loops.pop_back();
  std::vector<Move> moves;
  const auto add = [&](std::vector<Loop> all, size_t part, ptrdiff_t from, ptrdiff_t to) {
    if (all.front().n == 0) return;
    all.insert(all.end(), loops.begin(), loops.end());
    all = MergeOutermostFirst(all, kOut);
    if (side == kOut) {
      for (Loop& loop : all) std::swap(loop.strides[kIn], loop.strides[kOut]);
    }
    moves.push_back({all, part, from, to});
  };
  const ptrdiff_t n = problem_.axes.back().n;
  if (problem_.ScalarsPerElement(side) == 2) {
    add({row, {2, {1, 1}}}, 0, 0, 0);
  } else if (problem_.IsComplex(side)) {
    add({row}, 0, 0, 0);
    add({row}, 1, 0, 1);
  } else if (dense_.IsComplex(side)) {  // halfcomplex
    add({row}, 0, 0, 0);
    add({{(n - 1) / 2, {-step, dense_step}}}, 0, (n - 1) * step, dense_step + 1);
  } else if (problem_.axes.back().packing == Packing::kPaired) {
    add({{(n + 1) / 2, {step, 2 * dense_step}}}, 0, 0, 0);
    add({{n / 2, {step, 2 * dense_step}}}, 0, 1, dense_step);
  } else {
    add({row}, 0, 0, 0);
  }
  return moves;
}

// A last group that is short is transformed whole, with what the one before has left.
template <class T>
void DenseCopies<T>::Execute(const UserArrays<T>& arrays, bool backwards,
                             void* workspace) const noexcept {
  const size_t to_line = (0 - reinterpret_cast<uintptr_t>(workspace)) % kLineBytes / sizeof(T);
  T* const in = static_cast<T*>(workspace) + to_line;
  T* const out = in + scalars_[kIn];
  const auto [slices, strides] = problem_.batch.front();
  const ptrdiff_t group = dense_.batch.front().n;
  const ptrdiff_t last = slices == group ? 0 : (slices - 1) / group * group;
  for (ptrdiff_t done = 0; done <= last; done += group) {
    const ptrdiff_t first = backwards ? last - done : done;
    const auto& moves = first == last ? last_moves_ : moves_;
    for (const Move& move : moves[kIn])
      Copy(move.loops, arrays[kIn][move.part] + first * strides[kIn] + move.user_offset,
           in + move.dense_offset);
    native_.Execute({{{in, in}, {out, out}}}, out + scalars_[kOut]);
    if (problem_.axes.back().packing == Packing::kHartley) BinsToHartley(out, scalars_[kOut]);
    for (const Move& move : moves[kOut])
      Copy(move.loops, out + move.dense_offset,
           arrays[kOut][move.part] + first * strides[kOut] + move.user_offset);
  }
}

template class DenseCopies<float>;
template class DenseCopies<double>;

}  // namespace qft::fftw

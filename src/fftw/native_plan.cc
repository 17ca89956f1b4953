// Translates a problem into the shape, the strides and the options that qft takes.

#include "fftw/native_plan.h"

#include <algorithm>
#include <numeric>
#include <vector>

namespace qft::fftw {

namespace {

using LinePlan = detail::Handle<qft_plan, qft_plan_destroy>;
using ArrayPlan = detail::Handle<qft_nd_plan, qft_nd_plan_destroy>;

// RunOnCallersLoop keeps an item for each thread on the stack.
constexpr int kMostThreads = 256;

// A qft_parallel_for that runs on the program's loop. That loop hands each turn an address in an
// array rather than an index, so each item of the array holds its own index.
void RunOnCallersLoop(void* pool, qft_task task, void* task_data, size_t count) {
  const CallersLoop& loop = *static_cast<CallersLoop*>(pool);
  const CallersLoop::Function function = loop.function;
  if (function == nullptr) {  // The program has withdrawn its loop since it planned.
    for (size_t i = 0; i < count; ++i) task(task_data, i);
    return;
  }

  struct IndexedTask {
    qft_task task;
    void* data;
    size_t index;
  };
  IndexedTask items[kMostThreads];
  for (size_t i = 0; i < count; ++i) items[i] = {.task = task, .data = task_data, .index = i};
  const auto work = [](char* address) -> void* {
    const IndexedTask& item = *reinterpret_cast<IndexedTask*>(address);
    item.task(item.data, item.index);
    return nullptr;
  };
  function(work, reinterpret_cast<char*>(items), sizeof(IndexedTask), static_cast<int>(count),
           loop.data);
}

// A problem's batch and then its axes, as the axes of one array.
struct StridedShape {
  std::vector<size_t> lengths;             // of the real array, if there is one
  BySide<std::vector<ptrdiff_t>> strides;  // in elements
};

StridedShape ShapeOf(const GuruProblem& problem) {
  const Side unhalved_side = problem.Kind() == QFT_C2R ? kOut : kIn;
  StridedShape shape;
  for (const Loop& loop : problem.Loops(unhalved_side)) {
    shape.lengths.push_back(static_cast<size_t>(loop.n));
    for (const Side side : {kIn, kOut}) {
      const ptrdiff_t stride = loop.strides[side] / problem.ScalarsPerElement(side);
      shape.strides[side].push_back(loop.n == 1 ? 1 : stride);
    }
  }
  return shape;
}

// A qft_plan has one axis and one loop. It cannot take a stride of 0, which there means a default.
bool SuitsLinePlan(const StridedShape& shape) {
  return shape.lengths.size() == 2 && std::ranges::count(shape.strides[kIn], 0) == 0 &&
         std::ranges::count(shape.strides[kOut], 0) == 0;
}

LinePlan MakeLinePlan(qft_kind kind, qft_precision precision, const StridedShape& shape,
                      qft_options options) {
  constexpr size_t kAcrossSignals = 0;
  constexpr size_t kAlongSignal = 1;
  const size_t signals = shape.lengths[kAcrossSignals];
  const auto layout_of = [&](Side side) {
    return qft_layout{.sample_stride = shape.strides[side][kAlongSignal],
                      .signal_distance = signals > 1 ? shape.strides[side][kAcrossSignals] : 0};
  };
  options.input = layout_of(kIn);
  options.output = layout_of(kOut);
  options.typical_count = signals;
  return detail::Make<LinePlan>(qft_plan_create, kind, precision, shape.lengths[kAlongSignal],
                                &options);
}

ArrayPlan MakeArrayPlan(const GuruProblem& problem, qft_precision precision,
                        const StridedShape& shape, const qft_options& options) {
  std::vector<size_t> axes(problem.axes.size());
  std::iota(axes.begin(), axes.end(), problem.batch.size());
  std::vector<qft_kind> kinds(axes.size());
  std::ranges::transform(problem.axes, kinds.begin(), &TransformedAxis::kind);
  const bool is_trigonometric = problem.Kind() >= QFT_DCT1;
  const qft_nd_options nd_options{.axes = axes.data(),
                                  .axis_count = axes.size(),
                                  .kinds = is_trigonometric ? kinds.data() : nullptr,
                                  .input_strides = shape.strides[kIn].data(),
                                  .output_strides = shape.strides[kOut].data(),
                                  .overwrite_input = problem.spares_input ? 0 : 1};
  return detail::Make<ArrayPlan>(qft_nd_plan_create, problem.Kind(), precision,
                                 shape.lengths.size(), shape.lengths.data(), &nd_options, &options);
}

}  // namespace

template <class T>
NativePlan<T>::NativePlan(const GuruProblem& problem)
    : signals_(static_cast<size_t>(problem.batch.front().n)), split_(problem.split) {
  qft_options options{.threads = std::min(problem.threads, kMostThreads),
                      .split_complex = split_ ? 1 : 0};
  if (problem.uses_callers_loop) {
    options.parallel_for = RunOnCallersLoop;
    options.pool = &callers_loop<T>;
  }
  const StridedShape shape = ShapeOf(problem);
  if (SuitsLinePlan(shape)) {
    line_plan_ = MakeLinePlan(problem.Kind(), detail::kPrecision<T>, shape, options);
    workspace_bytes_ = qft_plan_workspace_bytes(line_plan_.get());
  } else {
    array_plan_ = MakeArrayPlan(problem, detail::kPrecision<T>, shape, options);
    workspace_bytes_ = qft_nd_plan_workspace_bytes(array_plan_.get());
  }
}

template <class T>
qft_status NativePlan<T>::ExecuteSplitOrArray(const UserArrays<T>& arrays,
                                              void* workspace) const noexcept {
  const auto& [in, out] = arrays;
  if (line_plan_) {
    return qft_execute_split(line_plan_.get(), in[kRe], in[kIm], out[kRe], out[kIm], signals_,
                             workspace);
  }
  if (split_)
    return qft_nd_execute_split(array_plan_.get(), in[kRe], in[kIm], out[kRe], out[kIm], workspace);
  return qft_nd_execute(array_plan_.get(), in[kRe], out[kRe], workspace);
}

template <class T>
CallHandle NativePlan<T>::PrepareCall(const UserArrays<T>& arrays, void* workspace) const {
  qft_call* call = nullptr;
  if (line_plan_ && !split_) {
    qft_call_create(&call, line_plan_.get(), arrays[kIn][kRe], arrays[kOut][kRe], signals_,
                    workspace);
  }
  return CallHandle(call);
}

template class NativePlan<float>;
template class NativePlan<double>;

}  // namespace qft::fftw

#include "fftw/native_plan.h"

#include <algorithm>
#include <numeric>

namespace qft::fftw {

namespace {

constexpr int kMostThreads = 256;

// A loop of FFTW's hands each job the address of its own element of an array.
void RunOnCallersLoop(void* pool, qft_task task, void* task_data, size_t count) {
  struct IndexedTask {
    qft_task task;
    void* data;
    size_t index;
  } jobs[kMostThreads];
  for (size_t i = 0; i < count; ++i) jobs[i] = {task, task_data, i};
  const auto work = [](char* address) -> void* {
    const IndexedTask& job = *reinterpret_cast<IndexedTask*>(address);
    job.task(job.data, job.index);
    return nullptr;
  };
  const CallersLoop& loop = *static_cast<CallersLoop*>(pool);
  if (const CallersLoop::Function function = loop.function)
    return function(work, reinterpret_cast<char*>(jobs), sizeof(IndexedTask),
                    static_cast<int>(count), loop.data);
  for (size_t i = 0; i < count; ++i) task(task_data, i);
}

}  // namespace

template <class T>
NativePlan<T>::NativePlan(const GuruProblem& problem)
    : count_(static_cast<size_t>(problem.batch.front().n)), split_(problem.split) {
  qft_options options{.threads = std::min(problem.threads, kMostThreads),
                      .split_complex = split_ ? 1 : 0};
  if (problem.uses_callers_loop) {
    options.parallel_for = RunOnCallersLoop;
    options.pool = &callers_loop<T>;
  }
  std::vector<size_t> shape;
  std::array<std::vector<ptrdiff_t>, 2> strides;
  for (const Loop& loop : problem.Loops(problem.Kind() == QFT_C2R ? kOut : kIn)) {
    shape.push_back(static_cast<size_t>(loop.n));
    for (const Side side : {kIn, kOut})
      strides[side].push_back(loop.n == 1 ? 1
                                          : loop.strides[side] / problem.ScalarsPerElement(side));
  }
  const auto& [in, out] = strides;
  if (shape.size() == 2 && std::ranges::count(in, 0) + std::ranges::count(out, 0) == 0) {
    options.input = {in[1], count_ > 1 ? in[0] : 0};
    options.output = {out[1], count_ > 1 ? out[0] : 0};
    options.typical_count = count_;
    line_ = detail::Make<decltype(line_)>(qft_plan_create, problem.Kind(), detail::kPrecision<T>,
                                          shape[1], &options);
    workspace_bytes_ = qft_plan_workspace_bytes(line_.get());
    return;
  }
  std::vector<size_t> axes(problem.axes.size());
  std::iota(axes.begin(), axes.end(), problem.batch.size());
  std::vector<qft_kind> kinds(axes.size());
  std::ranges::transform(problem.axes, kinds.begin(), &TransformedAxis::kind);
  const qft_nd_options nd_options{.axes = axes.data(),
                                  .axis_count = axes.size(),
                                  .kinds = problem.Kind() >= QFT_DCT1 ? kinds.data() : nullptr,
                                  .input_strides = in.data(),
                                  .output_strides = out.data(),
                                  .overwrite_input = problem.spares_input ? 0 : 1};
  array_ = detail::Make<decltype(array_)>(qft_nd_plan_create, problem.Kind(), detail::kPrecision<T>,
                                          shape.size(), shape.data(), &nd_options, &options);
  workspace_bytes_ = qft_nd_plan_workspace_bytes(array_.get());
}

template <class T>
qft_status NativePlan<T>::ExecuteOther(const UserArrays<T>& arrays,
                                       void* workspace) const noexcept {
  const auto& [in, out] = arrays;
  if (line_) return qft_execute_split(line_.get(), in[0], in[1], out[0], out[1], count_, workspace);
  return split_ ? qft_nd_execute_split(array_.get(), in[0], in[1], out[0], out[1], workspace)
                : qft_nd_execute(array_.get(), in[0], out[0], workspace);
}

template <class T>
CallHandle NativePlan<T>::Prepare(const UserArrays<T>& arrays, void* workspace) const {
  qft_call* call = nullptr;
  if (line_ && !split_)
    qft_call_create(&call, line_.get(), arrays[kIn][0], arrays[kOut][0], count_, workspace);
  return CallHandle(call);
}

template class NativePlan<float>;
template class NativePlan<double>;

}  // namespace qft::fftw

#include "fftw/plan.h"

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <utility>

namespace qft::fftw {

namespace {

// Copies of this many samples stay in the first-level cache.
constexpr size_t kCopySamples = 2048;

// A transform with a larger workspace is too long for its checks to matter, or for a second one.
constexpr size_t kLargestPreparedBytes = 256 << 10;

}  // namespace

template <class T>
Plan<T>::Plan(const Request& request) : request_(request), in_{1, request.n}, out_{1, request.n} {
  if (request.packing == Packing::kNone && request.kind <= QFT_C2R)
    (request.kind == QFT_R2C ? out_ : in_) = {2, request.n / 2 + 1};
  if (request.kind == QFT_C2C_FORWARD || request.kind == QFT_C2C_BACKWARD)
    in_.parts = out_.parts = 2;
  const auto statable = [&](Array array) {
    return array.stride != 0 && (array.distance != 0 || request.count == 1);
  };
  if (request.packing == Packing::kNone && statable(request.in) && statable(request.out)) {
    direct_ = Create({request.in.stride, request.in.distance},
                     {request.out.stride, request.out.distance}, request.count);
    first_.workspace.resize(qft_plan_workspace_bytes(direct_.get()));
  }
  if (direct_ && first_.workspace.size() <= kLargestPreparedBytes) {
    call_workspace_.resize(first_.workspace.size());
    qft_call* call = nullptr;  // and stays so if the arrays need a copy, or are only placeholders
    qft_call_create(&call, direct_.get(), request.in.data, request.out.data, request.count,
                    call_workspace_.data());
    call_.reset(call);
  }
  if (!direct_ || IsTangled(request.in.data, request.out.data))
    PrepareCopies(first_, SignalsPerCopy(request.in.data, request.out.data));
}

template <class T>
Plan<T>::~Plan() {
  for (Scratch* scratch = more_; scratch != nullptr;) delete std::exchange(scratch, scratch->next);
}

template <class T>
typename Plan<T>::Handle Plan<T>::Create(Layout input, Layout output, size_t count) const {
  Options options = request_.options;
  options.input = input;
  options.output = output;
  options.typical_count = count;
  qft_plan* plan = nullptr;
  const Status status = qft_plan_create(
      &plan, request_.kind, sizeof(T) == sizeof(float) ? QFT_F32 : QFT_F64, request_.n, &options);
  if (status != QFT_OK) throw Error(status, qft_last_error());
  return {plan, qft_plan_destroy};
}

template <class T>
typename Plan<T>::Scratch& Plan<T>::Borrow() {
  if (!first_.busy.test_and_set(std::memory_order_acquire)) return first_;
  for (Scratch* scratch = more_; scratch != nullptr; scratch = scratch->next) {
    if (!scratch->busy.test_and_set(std::memory_order_acquire)) return *scratch;
  }
  auto scratch = std::make_unique<Scratch>();
  scratch->busy.test_and_set();
  scratch->workspace.resize(qft_plan_workspace_bytes(direct_.get()));
  while (!more_.compare_exchange_weak(scratch->next, scratch.get())) continue;
  return *scratch.release();
}

// Whether writing one signal could destroy another that is still to be read.
template <class T>
bool Plan<T>::IsTangled(const void* in, const void* out) const {
  const Array& from = request_.in;
  const Array& to = request_.out;
  const ptrdiff_t distance = from.distance * static_cast<ptrdiff_t>(in_.parts);
  const bool rows =
      from.stride == 1 && to.stride == 1 &&
      distance == to.distance * static_cast<ptrdiff_t>(out_.parts) &&
      std::cmp_greater_equal(distance, std::max(in_.parts * in_.length, out_.parts * out_.length));
  const bool alike =
      in_.parts == out_.parts && from.stride == to.stride && from.distance == to.distance;
  if (in == out) return request_.count > 1 && !rows && !alike;
  const auto range = [&](const void* data, const Array& array, Side side) {
    const auto element = static_cast<ptrdiff_t>(side.parts * sizeof(T));
    const ptrdiff_t along = array.stride * static_cast<ptrdiff_t>(side.length - 1) * element;
    const ptrdiff_t across =
        array.distance * (static_cast<ptrdiff_t>(request_.count) - 1) * element;
    const auto start = reinterpret_cast<intptr_t>(data);
    return std::pair(
        start + std::min<ptrdiff_t>(along, 0) + std::min<ptrdiff_t>(across, 0),
        start + std::max<ptrdiff_t>(along, 0) + std::max<ptrdiff_t>(across, 0) + element);
  };
  const auto read = range(in, from, in_);
  const auto written = range(out, to, out_);
  return read.first < written.second && written.first < read.second;
}

template <class T>
size_t Plan<T>::SignalsPerCopy(const void* in, const void* out) const {
  return IsTangled(in, out) ? request_.count
                            : std::min(request_.count, kCopySamples / request_.n + 1);
}

template <class T>
void Plan<T>::PrepareCopies(Scratch& scratch, size_t signals) {
  std::call_once(packed_once_, [&] { packed_ = Create({}, {}, signals); });
  scratch.workspace.resize(
      std::max(scratch.workspace.size(), qft_plan_workspace_bytes(packed_.get())));
  for (std::vector<T>* rows : {&scratch.in, &scratch.out})
    rows->resize(std::max(rows->size(), signals * (2 * request_.n + 2)));
}

template <class T>
void Plan<T>::Gather(const T* in, T* row) const {
  const ptrdiff_t step = request_.in.stride * static_cast<ptrdiff_t>(in_.parts);
  const auto n = static_cast<ptrdiff_t>(in_.length);
  if (request_.packing == Packing::kHalfcomplex && request_.kind == QFT_C2R) {
    for (ptrdiff_t k = 0; 2 * k <= n; ++k) {
      row[2 * k] = in[k * step];
      row[2 * k + 1] = k == 0 ? 0 : in[(n - k) * step];
    }
  } else if (request_.in.stride == 1) {
    std::copy_n(in, in_.length * in_.parts, row);
  } else {
    for (ptrdiff_t j = 0; j < n; ++j) row = std::copy_n(in + j * step, in_.parts, row);
  }
}

template <class T>
void Plan<T>::Scatter(const T* row, T* out) const {
  const auto n = static_cast<ptrdiff_t>(out_.length);
  const auto unpack = [&](auto step) {
    const ptrdiff_t inner = (n + 1) / 2;
    const bool hartley = request_.packing == Packing::kHartley;
    for (ptrdiff_t k = 1; k < inner; ++k)
      out[k * step] = hartley ? row[2 * k] - row[2 * k + 1] : row[2 * k];
    for (ptrdiff_t k = 1; k < inner; ++k)
      out[(n - k) * step] = hartley ? row[2 * k] + row[2 * k + 1] : row[2 * k + 1];
    out[0] = row[0];
    if (n % 2 == 0) out[n / 2 * step] = row[n];
  };
  const ptrdiff_t step = request_.out.stride * static_cast<ptrdiff_t>(out_.parts);
  if (request_.packing != Packing::kNone && request_.kind == QFT_R2C) {
    step == 1 ? unpack(std::integral_constant<ptrdiff_t, 1>()) : unpack(step);  // 1 vectorises
  } else if (request_.out.stride == 1) {
    std::copy_n(row, out_.length * out_.parts, out);
  } else {
    for (ptrdiff_t j = 0; j < n; ++j, row += out_.parts)
      std::copy_n(row, out_.parts, out + j * step);
  }
}

template <class T>
void Plan<T>::ExecuteThroughCopies(const T* in, T* out, Scratch& scratch) {
  const size_t signals = SignalsPerCopy(in, out);
  PrepareCopies(scratch, signals);
  const size_t in_row = PackedScalars(in_, QFT_C2R);
  const size_t out_row = PackedScalars(out_, QFT_R2C);
  for (size_t first = 0; first < request_.count; first += signals) {
    const size_t count = std::min(signals, request_.count - first);
    for (size_t i = 0; i < count; ++i)
      Gather(in + static_cast<ptrdiff_t>((first + i) * in_.parts) * request_.in.distance,
             &scratch.in[i * in_row]);
    qft_execute(packed_.get(), scratch.in.data(), scratch.out.data(), count,
                scratch.workspace.data());
    for (size_t i = 0; i < count; ++i)
      Scatter(&scratch.out[i * out_row],
              out + static_cast<ptrdiff_t>((first + i) * out_.parts) * request_.out.distance);
  }
}

template <class T>
void Plan<T>::Execute(const void* in, void* out) noexcept {
  try {
    Scratch& scratch = Borrow();
    if (!direct_ ||
        qft_execute(direct_.get(), in, out, request_.count, scratch.workspace.data()) != QFT_OK) {
      ExecuteThroughCopies(static_cast<const T*>(in), static_cast<T*>(out), scratch);
    }
    scratch.busy.clear(std::memory_order_release);
  } catch (const std::exception& error) {
    // FFTW's execute calls cannot fail, and returning would pass off stale output as a result.
    std::fprintf(stderr, "qft-fftw3: cannot execute a plan: %s\n", error.what());
    std::abort();
  }
}

template class Plan<float>;
template class Plan<double>;

}  // namespace qft::fftw

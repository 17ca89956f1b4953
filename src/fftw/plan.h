// An FFTW plan on top of qft's: it remembers its arrays, and lends each caller a workspace.

#pragma once

#include <atomic>
#include <memory>
#include <mutex>
#include <vector>

#include "qft/qft.hpp"

namespace qft::fftw {

// The real-to-real kinds that qft lacks are rearrangements of a real DFT's bins.
enum class Packing { kNone, kHalfcomplex, kHartley };

// Unlike qft's, a stride or a distance of 0 means 0.
struct Array {
  void* data;
  ptrdiff_t stride, distance;
};

struct Request {
  qft_kind kind;
  Packing packing;
  size_t n, count;
  Array in, out;
  Options options;  // the threads
};

template <class T>
class Plan {
 public:
  // Throws if qft has no such transform.
  explicit Plan(const Request& request);
  Plan(const Plan&) = delete;
  Plan& operator=(const Plan&) = delete;
  ~Plan();

  // Any threads may call it at once. It allocates only when more do than ever before.
  void Execute(const void* in, void* out) noexcept;
  void Execute() noexcept {
    call_ ? qft_call_run(call_.get()) : Execute(request_.in.data, request_.out.data);
  }

  const char* Describe() const {
    return qft_plan_describe(direct_ ? direct_.get() : packed_.get());
  }

  std::atomic<int> owners = 1;

 private:
  using Handle = std::unique_ptr<qft_plan, void (*)(qft_plan*)>;

  // Scalars per element, and elements per signal, in the caller's array.
  struct Side {
    size_t parts, length;
  };

  struct Scratch {
    std::atomic_flag busy;
    Scratch* next = nullptr;
    Workspace workspace;
    std::vector<T> in, out;
  };

  Handle Create(Layout input, Layout output, size_t count) const;
  // Of one side's copies, which are bins for the kind `with_bins` whatever the caller's packing.
  size_t PackedScalars(Side side, qft_kind with_bins) const {
    return request_.kind == with_bins ? 2 * (request_.n / 2 + 1) : side.parts * side.length;
  }
  Scratch& Borrow();
  bool IsTangled(const void* in, const void* out) const;
  size_t SignalsPerCopy(const void* in, const void* out) const;
  void PrepareCopies(Scratch& scratch, size_t signals);
  void ExecuteThroughCopies(const T* in, T* out, Scratch& scratch);
  void Gather(const T* in, T* row) const;
  void Scatter(const T* row, T* out) const;

  Request request_;
  Side in_, out_;
  Handle direct_{nullptr, qft_plan_destroy};  // on the caller's layout, if qft can state it
  Handle packed_{nullptr, qft_plan_destroy};  // on copies, for everything else
  // On the planned arrays. It has its own workspace, so that it need not borrow one.
  std::unique_ptr<qft_call, void (*)(qft_call*)> call_{nullptr, qft_call_destroy};
  Workspace call_workspace_;
  std::once_flag packed_once_;
  Scratch first_;
  std::atomic<Scratch*> more_ = nullptr;
};

}  // namespace qft::fftw

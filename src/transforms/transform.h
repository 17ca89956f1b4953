// A built recipe: tables and kernel pointers, immutable, run with the caller's workspace.

#pragma once

#include <cstddef>
#include <memory>

#include "base/pinned.h"
#include "kernels/simd/memory.h"
#include "planner/recipe.h"

namespace qft::internal {

template <class T>
struct Batch {
  Signals<const T> in;
  Signals<T> out;  // a signal's output may cover its own input
  size_t count;
  const T* window;     // multiplies the input; only for a transform that TakesWindow()
  int32_t* exponents;  // one per signal, for fixed point
  Ahead ahead;
  bool powers;  // `out` gets each bin's power; only for a transform that GivesPowers()

  // GCC would clear an aggregate first, which takes as long as a short transform.
  Batch(const Signals<const T>& from, const Signals<T>& to, size_t signals,
        const T* factors = nullptr, int32_t* block_exponents = nullptr, const Ahead& later = {},
        bool as_powers = false)
      : in(from),
        out(to),
        count(signals),
        window(factors),
        exponents(block_exponents),
        ahead(later),
        powers(as_powers) {}

  // At most `limit` signals from `first` on.
  Batch Slice(size_t first, size_t limit) const {
    return {in.From(first),
            out.From(first),
            limit < count - first ? limit : count - first,
            window,
            exponents != nullptr ? exponents + first : nullptr,
            ahead,
            powers};
  }
};

// Whether the output is aligned, packed rows apart from the input. Working there keeps one buffer
// out of the cache, and changes no bit.
template <class T>
bool CanWorkInOutput(const Batch<T>& batch, size_t row_scalars) {
  return batch.out.even != batch.in.even &&
         batch.out.distance == static_cast<ptrdiff_t>(row_scalars) &&
         reinterpret_cast<uintptr_t>(batch.out.even) % kAlignmentBytes == 0;
}

template <class T>
class Transform : public Pinned {
 public:
  explicit Transform(const Recipe& recipe) : group_(recipe.group) {}

  // `workspace` is aligned to a cache line.
  void Run(const Batch<T>& batch, T* workspace) const noexcept {
    if (batch.count <= group_) return RunGroup(batch, workspace);
    for (size_t first = 0; first < batch.count; first += group_)
      RunGroup(batch.Slice(first, group_), workspace);
  }

  size_t Group() const { return group_; }
  virtual size_t WorkspaceScalars() const = 0;  // whole cache lines
  virtual bool TakesWindow() const { return false; }
  virtual bool GivesPowers() const { return false; }
  virtual size_t StoredConstants() const { return 0; }

 private:
  // From 1 to Group() signals.
  virtual void RunGroup(const Batch<T>& batch, T* workspace) const noexcept = 0;

  size_t group_;
};

template <class T>
using TransformPtr = std::unique_ptr<const Transform<T>>;

template <class T>
TransformPtr<T> Build(const Recipe& recipe);

}  // namespace qft::internal

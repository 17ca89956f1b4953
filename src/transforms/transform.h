// The interface of a built recipe. A Transform holds tables and kernel pointers, never changes once
// it is built, and works in its caller's workspace, so any number of threads can run it at once.
// StrategyOf ties a class of them to the function that proposes its recipes.

#pragma once

#include <algorithm>
#include <cstddef>
#include <type_traits>

#include "base/parts.h"
#include "base/pinned.h"
#include "base/team.h"
#include "kernels/simd/memory.h"
#include "planner/recipe.h"

namespace qft::internal {

// Only fixed point has exponents.
struct NoExponents {
  NoExponents(int32_t* /*exponents*/) {}  // NOLINT(google-explicit-constructor)
  int32_t* operator+(size_t /*signals*/) const { return nullptr; }
};

// The signals of one run of a transform.
template <class T>
struct Batch {
  Signals<const T> in;
  Signals<T> out;  // a signal's output may cover its own input
  size_t count;
  Ahead ahead;
  Team team;  // the threads that may share each signal
  [[no_unique_address]] std::conditional_t<std::is_integral_v<T>, int32_t*, NoExponents> exponents;

  // GCC would clear an aggregate first, which takes as long as a short transform.
  Batch(const Signals<const T>& from, const Signals<T>& to, size_t signals, const Ahead& later = {},
        int32_t* scales = nullptr)
      : in(from), out(to), count(signals), ahead(later), exponents(scales) {}

  // At most `limit` signals from `first` on.
  Batch Slice(size_t first, size_t limit) const {
    return Batch(in.From(first), out.From(first), std::min(limit, count - first), ahead,
                 exponents + first)
        .With(team);
  }

  Batch With(Team threads) const {
    Batch shared = *this;
    shared.team = threads;
    return shared;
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

// A whole call as one function, which is passed its `context`.
struct Shortcut {
  qft_status (*run)(const void* context, const void* in, void* out) = nullptr;
  const void* context = nullptr;
};

// In a batch that outgrows only the first-level cache, a group may *warm* what it is about to
// touch: it prefetches that while it computes.
enum class Warming { kNothing, kOutput, kOutputAndNextInput };

template <class T>
class Transform : public Pinned {
 public:
  // Transforms a batch of at least one signal, and at most the recipe's group. `workspace` is
  // aligned to a cache line.
  virtual void Run(const Batch<T>& batch, T* workspace) const noexcept = 0;

  virtual size_t WorkspaceScalars() const = 0;          // whole cache lines
  virtual Shortcut ForOneSignal() const { return {}; }  // if it is one kernel
  virtual size_t StoredConstants() const { return 0; }

  // A transform that first works in the workspace has time to warm its output.
  virtual Warming RepaidWarming() const {
    return WorkspaceScalars() > 0 ? Warming::kOutput : Warming::kNothing;
  }
};

template <class T>
TransformPtr<T> Build(const Recipe& recipe) {
  return std::get<Builder<T>>(recipe.strategy->builders)(recipe);
}

// A second base for a strategy's transform. It keeps a copy of the recipe, and is constructed
// first, so the transform's members can be initialised from `recipe` and `problem` where they are
// declared.
struct FromRecipe {
  explicit FromRecipe(const Recipe& from) : recipe(from) {}

  const Recipe recipe;
  const Problem& problem = recipe.problem;
};

// The strategy whose recipes are built as Built<A> and Built<B>.
template <template <class> class Built, class A = float, class B = double>
constexpr Strategy StrategyOf(const char* name, Needs fuses, decltype(Strategy::propose) propose) {
  Strategy strategy{.name = name, .fuses = fuses, .propose = propose, .builders = {}};
  std::get<Builder<A>>(strategy.builders) = [](const Recipe& recipe) {
    return TransformPtr<A>(new Built<A>(recipe));
  };
  if constexpr (QFT_DOUBLE != 0 || std::is_integral_v<B>) {
    std::get<Builder<B>>(strategy.builders) = [](const Recipe& recipe) {
      return TransformPtr<B>(new Built<B>(recipe));
    };
  }
  return strategy;
}

}  // namespace qft::internal

// The object behind qft_plan: a pipeline, the layouts of its two sides, and the checks of a call.
//
// All but the pipeline is the same in every precision, so it lies in this base class. plan.cc has
// the subclass that holds the pipeline, and plan_api.cc and call.cc the public functions.

#pragma once

#include <memory>
#include <string>

#include "base/pinned.h"
#include "base/workers.h"
#include "plan/layout.h"
#include "planner/planner.h"
#include "transforms/transform.h"

namespace qft::internal {

// The addresses of one side of a call. If the side is split, they are those of its real and its
// imaginary parts. Otherwise `second` repeats `first`.
template <class Void>
struct SidePointers {
  Void* first;
  Void* second;
};

// The arguments of a call, whichever public function it came through.
struct Buffers {
  SidePointers<const void> in;
  SidePointers<void> out;
  size_t count;
  void* workspace;
  int32_t* exponents;  // Only fixed point has them.
};

inline Buffers UnsplitBuffers(const void* in, void* out, size_t count, void* workspace,
                              int32_t* exponents = nullptr) {
  return {.in = {in, in},
          .out = {out, out},
          .count = count,
          .workspace = workspace,
          .exponents = exponents};
}

inline Buffers SplitBuffers(SidePointers<const void> in, SidePointers<void> out, size_t count,
                            void* workspace) {
  return {.in = in, .out = out, .count = count, .workspace = workspace, .exponents = nullptr};
}

// A transform of rows that the planner does not know, such as resampling. It takes up to `group`
// signals at once.
template <class T>
struct RowTransform {
  TransformPtr<T> transform;
  size_t group;
  std::string description;
};

// One signal of such a transform's input or output.
struct RowSide {
  size_t length;
  bool is_complex;

  size_t Scalars() const { return is_complex ? 2 * length : length; }
};

// The plan that runs it, with the options' layouts and threads.
template <class T>
std::unique_ptr<qft_plan> PlanOfRows(RowTransform<T> rows, RowSide input, RowSide output,
                                     const qft_options& options);

// The public function that a call came through: qft_execute, or its _split or _fixed form.
enum class EntryPoint { kPlain, kSplit, kFixed };

}  // namespace qft::internal

struct qft_plan : qft::internal::Pinned {
  using Buffers = qft::internal::Buffers;
  using Layout = qft::internal::Layout;

  // Throws a Failure if the request is faulty.
  static std::unique_ptr<qft_plan> Create(qft_kind kind, qft_precision precision, size_t n,
                                          const qft_options& options);

  // Finds any fault of a call before anything is written, as docs/transforms.md promises. A split
  // call ignores the second pointer of a real side, so this also sets that pointer to the first.
  qft_status Check(qft::internal::EntryPoint entry, Buffers& buffers) const noexcept;

  // The buffers must have been checked, and must hold at least one signal.
  virtual void Run(const Buffers& buffers) const noexcept = 0;
  // The same for qft_execute, whose arguments can then stay in registers.
  virtual void RunPlain(const void* in, void* out, size_t count,
                        void* workspace) const noexcept = 0;

  // It accepts only calls that RunPlain can take.
  qft::internal::QuickCheck quick_check;
  // If one kernel is the whole transform, a call on one signal goes straight to it.
  qft::internal::Shortcut one_signal;
  const Layout input, output;
  const qft::internal::Problem job;
  const qft_isa isa;
  const std::string description;
  qft::internal::Workers workers;
  size_t stored_constants = 0;

 protected:
  qft_plan(const qft::internal::Design& design, const Layout& in, const Layout& out,
           const qft_options& options, std::string recipe_text);

 private:
  qft::internal::EntryPoint RightEntryPoint() const noexcept;
  bool BuffersCollide(const Buffers& buffers) const noexcept;
};

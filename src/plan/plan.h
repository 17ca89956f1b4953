// The object behind qft_plan: its layouts and the checks of a call. A subclass does the typed work.

#pragma once

#include <memory>
#include <string>

#include "base/pinned.h"
#include "base/workers.h"
#include "plan/layout.h"
#include "planner/planner.h"
#include "transforms/transform.h"

namespace qft::internal {

// The arrays of one side. `second` repeats `first` unless the side is split.
template <class Void>
struct SidePointers {
  Void* first;
  Void* second;
};

struct Buffers {
  SidePointers<const void> in;
  SidePointers<void> out;
  size_t count;
  void* workspace;
  int32_t* exponents;
};

// Which of the public calls runs a plan.
enum class EntryPoint { kPlain, kSplit, kFixed };

}  // namespace qft::internal

struct qft_plan : qft::internal::Pinned {
  using Buffers = qft::internal::Buffers;
  using Layout = qft::internal::Layout;

  static std::unique_ptr<qft_plan> Create(qft_kind kind, qft_precision precision, size_t n,
                                          const qft_options& options);

  // Promise 8. It also gives a side that is not split its first array as its second.
  qft_status Check(qft::internal::EntryPoint entry, Buffers& buffers) const noexcept;

  // On checked buffers, with at least one signal.
  virtual void Run(const Buffers& buffers) const noexcept = 0;
  virtual void RunPlain(const void* in, void* out, size_t count,
                        void* workspace) const noexcept = 0;

  qft::internal::QuickCheck quick_check;  // for EntryPoint::kPlain
  qft::internal::Shortcut one_signal;
  const Layout input, output;
  const qft::internal::Problem job;
  const qft_isa isa;
  const std::string description;
  qft::internal::Workers workers;
  size_t stored_constants = 0;

 protected:
  qft_plan(const qft::internal::Design& design, const Layout& in, const Layout& out,
           const qft_options& options);

 private:
  bool Overlap(const Buffers& buffers) const noexcept;
};

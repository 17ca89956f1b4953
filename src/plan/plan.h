// The object behind qft_plan: a validated request, its transform, and the checks of each call.

#pragma once

#include <string>
#include <variant>

#include "base/workers.h"
#include "plan/feeder.h"
#include "plan/layout.h"
#include "qft/plan.h"
#include "transforms/transform.h"

namespace qft::internal {

// The arrays of one side. `second` repeats `first` unless the side is split.
template <class Void>
struct Arrays {
  Void* first;
  Void* second;
};

struct Call {
  Arrays<const void> in;
  Arrays<void> out;
  size_t count;
  void* workspace;
  int32_t* exponents = nullptr;
};

class Plan {
 public:
  Plan(qft_kind kind, qft_precision precision, size_t n, const qft_options& options);

  qft_status Execute(const Call& call) const noexcept;

  size_t WorkspaceBytes() const { return workers_.Threads() * thread_bytes_ + kAlignmentBytes; }
  size_t StoredConstants() const { return stored_constants_; }
  const Layout& Input() const { return input_; }
  const Layout& Output() const { return output_; }
  const Problem& Solves() const { return problem_; }
  const std::string& Description() const { return description_; }

 private:
  template <class T>
  void Adopt(TransformPtr<T> transform);
  qft_status CheckExponents(const Call& call) const noexcept;
  qft_status CheckOverlap(Arrays<const void> in, Arrays<void> out, size_t count,
                          void* workspace) const noexcept;
  template <class T>
  void Run(const Transform<T>& transform, const Call& call) const noexcept;

  Problem problem_;
  Layout input_, output_;
  Workers workers_;
  std::variant<TransformPtr<float>, TransformPtr<double>, TransformPtr<int16_t>,
               TransformPtr<int32_t>>
      transform_;
  Feeder feeder_;
  size_t thread_bytes_ = 0;
  size_t stored_constants_ = 0;
  std::string description_;
};

}  // namespace qft::internal

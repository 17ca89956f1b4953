// The base of the objects that a stream may be created from. The stream keeps such an object alive,
// so a program may destroy the two in either order, and on any threads.

#pragma once

#include <atomic>
#include <cstddef>
#include <memory>

#include "base/pinned.h"

namespace qft::internal {

class Shared : public Pinned {
 public:
  // Gives up one share, and deletes the object if that was the last. It accepts null.
  struct Release {
    void operator()(const Shared* object) const noexcept {
      if (object != nullptr && object->owners_.fetch_sub(1, std::memory_order_acq_rel) == 1)
        delete object;
    }
  };

  template <class Object>
  using Share = std::unique_ptr<const Object, Release>;

  template <class Object>
  static Share<Object> ShareOf(const Object& object) {
    static_cast<const Shared&>(object).owners_.fetch_add(1, std::memory_order_relaxed);
    return Share<Object>(&object);
  }

 private:
  mutable std::atomic<size_t> owners_ = 1;  // Its creator has the first share.
};

}  // namespace qft::internal

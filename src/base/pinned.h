// The base of the polymorphic objects, which live behind a pointer and are never copied.

#pragma once

namespace qft::internal {

struct Pinned {
  Pinned() = default;
  Pinned(const Pinned&) = delete;
  Pinned& operator=(const Pinned&) = delete;
  virtual ~Pinned() = default;
};

}  // namespace qft::internal

// The base of the objects that are pointed to, and so never copied or moved.

#pragma once

namespace qft::internal {

struct Pinned {
  Pinned() = default;
  Pinned(const Pinned&) = delete;
  Pinned& operator=(const Pinned&) = delete;
  virtual ~Pinned() = default;
};

}  // namespace qft::internal

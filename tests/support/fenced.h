// Memory that ends at a forbidden page, so that a stray read or write crashes the test.

#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstddef>
#include <new>
#include <span>

namespace qft::test {

enum class Fence {
  kAfter,      // the last element touches the fence
  kBefore,     // the first does, so the array is fully aligned
  kMisaligned  // the array starts one element past a page
};

template <class T>
class Fenced {
 public:
  Fenced(size_t size, Fence fence, T fill) : page_(static_cast<size_t>(sysconf(_SC_PAGESIZE))) {
    usable_ = ((size + 1) * sizeof(T) / page_ + 1) * page_;
    void* const mapped =
        mmap(nullptr, usable_ + 2 * page_, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapped == MAP_FAILED) throw std::bad_alloc();
    start_ = static_cast<char*>(mapped) + page_;
    mprotect(start_, usable_, PROT_READ | PROT_WRITE);
    const std::span<T> all = All();
    std::fill(all.begin(), all.end(), fill);
    values_ = fence == Fence::kAfter ? all.last(size)
                                     : all.subspan(fence == Fence::kMisaligned ? 1 : 0, size);
  }
  Fenced(const Fenced&) = delete;
  Fenced& operator=(const Fenced&) = delete;
  ~Fenced() { munmap(start_ - page_, usable_ + 2 * page_); }

  std::span<T> Values() const { return values_; }
  // The values and what surrounds them between the fences.
  std::span<T> All() const { return {reinterpret_cast<T*>(start_), usable_ / sizeof(T)}; }
  void MakeReadOnly() const { mprotect(start_, usable_, PROT_READ); }

 private:
  size_t page_;
  size_t usable_;
  char* start_;
  std::span<T> values_;
};

}  // namespace qft::test

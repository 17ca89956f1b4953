// Memory that ends at a forbidden page, so that a stray read or write crashes the test.

#pragma once

#include <algorithm>
#include <cstddef>
#include <span>

namespace qft::test {

// Whole pages, which nothing may touch until it is allowed.
size_t PageBytes();
char* MapPages(size_t bytes);
void AllowPages(char* start, size_t bytes, bool writing);
void UnmapPages(char* start, size_t bytes);

// Fills the memory with copies of its first `filled` bytes. It is quick in an unoptimised build
// too.
void RepeatStart(char* start, size_t filled, size_t bytes);

enum class Fence {
  kAfter,      // the last element touches the fence
  kBefore,     // the first does, so the array is fully aligned
  kMisaligned  // the array starts one element past a page
};

template <class T>
class Fenced {
 public:
  Fenced(size_t size, Fence fence, T fill) : page_(PageBytes()) {
    usable_ = ((size + 1) * sizeof(T) / page_ + 1) * page_;
    start_ = MapPages(usable_ + 2 * page_) + page_;
    AllowPages(start_, usable_, true);
    const std::span<T> all = All();
    all[0] = fill;
    RepeatStart(start_, sizeof(T), usable_);
    values_ = fence == Fence::kAfter ? all.last(size)
                                     : all.subspan(fence == Fence::kMisaligned ? 1 : 0, size);
  }
  Fenced(const Fenced&) = delete;
  Fenced& operator=(const Fenced&) = delete;
  ~Fenced() { UnmapPages(start_ - page_, usable_ + 2 * page_); }

  std::span<T> Values() const { return values_; }
  // The values and what surrounds them between the fences.
  std::span<T> All() const { return {reinterpret_cast<T*>(start_), usable_ / sizeof(T)}; }
  void MakeReadOnly() const { AllowPages(start_, usable_, false); }

 private:
  size_t page_;
  size_t usable_;
  char* start_;
  std::span<T> values_;
};

}  // namespace qft::test

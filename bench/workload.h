// What is timed, and the interface of everything that is timed on it. A Workload is a batch of
// transforms. A Contender is one library's way to do it, with its own arrays, ready to be run many
// times.

#pragma once

#include <cstddef>
#include <cstdlib>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "qft/qft.hpp"
#include "support/oracle.h"

namespace qft::bench {

enum class Shape {
  kRows,      // packed rows
  kChannels,  // channel-interleaved input and output
};

struct Workload {
  qft_kind kind = QFT_R2C;
  size_t n = 0;
  size_t count = 0;
  Shape shape = Shape::kRows;
  qft_precision precision = QFT_F32;
  qft::Options options = {};
  bool prepared = false;  // qft checks its buffers once
  bool packed = false;    // Nyquist is in the imaginary part of DC, for those who offer that

  size_t InputScalars() const {
    return test::InputScalars(kind, options.input_length != 0 ? options.input_length : n);
  }
  size_t OutputScalars() const {
    if (options.bin_count != 0) return 2 * options.bin_count;
    return test::OutputScalars(kind, n);
  }
};

struct Contender {
  std::string name;
  std::function<void()> run;
  std::function<double()> error = {};   // of the latest run, in units of roundoff; may be empty
  std::function<void()> reset = [] {};  // restores an input that `run` destroys
};

using Contenders = std::vector<Contender>;

// qft's memory, as an ordinary user has it. It is 16 bytes past a cache line, as is every large
// block from glibc, so that a small one cannot be aligned by luck.
template <class T>
std::shared_ptr<T[]> Malloc(size_t count) {
  const std::shared_ptr<char> block(static_cast<char*>(std::calloc(count * sizeof(T) + 64, 1)),
                                    std::free);
  if (!block) throw std::bad_alloc();
  const size_t skip = (16 - reinterpret_cast<uintptr_t>(block.get())) % 64;
  return {block, reinterpret_cast<T*>(block.get() + skip)};
}

// The rivals' memory, which starts on a page.
template <class T>
std::shared_ptr<T[]> Allocate(size_t count) {
  constexpr std::align_val_t kPage{4096};
  return {new (kPage) T[count](), [](T* data) { ::operator delete[](data, kPage); }};
}

}  // namespace qft::bench

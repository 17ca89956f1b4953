// The whole convolution of two arrays, in one call. The longer array is the signal, and the shorter
// one the taps. Nothing is kept between calls, so planning counts in the time: a cost model chooses
// between direct sums and the shortest transforms that repay their tables.

#include <bit>

#include "base/failure.h"
#include "convolution/responses.h"
#include "kernels/signal/convolution.h"
#include "plan/audio.h"

namespace qft::internal {

namespace {

// Copies the `count` values from `first` on of a signal that has zeros on both sides.
template <class T>
void CopyPadded(std::span<const T> signal, ptrdiff_t first, size_t count, T* out) {
  const auto nearest = [&](ptrdiff_t i) {
    return signal.data() + std::clamp<ptrdiff_t>(i, 0, std::ssize(signal));
  };
  const ptrdiff_t end = first + static_cast<ptrdiff_t>(count);
  const ptrdiff_t zeros_before = std::clamp<ptrdiff_t>(-first, 0, end - first);
  T* const after_zeros = std::fill_n(out, zeros_before, T{0});
  T* const after_signal = std::copy(nearest(first), nearest(end), after_zeros);
  std::fill(after_signal, out + count, T{0});
}

// Each piece of the taps is summed apart, which keeps the error small, and only where it meets the
// signal.
template <class T>
void ConvolveDirectly(std::span<const T> signal, std::span<const T> taps, T* out, Target target) {
  constexpr size_t kPiece = 64;
  constexpr size_t kLongestBlock = 2048;  // its samples and its sums stay in the first-level cache
  const auto filter = ChooseConvolution<T>(target).filter;
  const size_t total = signal.size() + taps.size() - 1;
  const size_t history = RoundUp(taps.size(), kFilterTapGroup);
  const size_t block = AlignedCount<T>(std::min<size_t>(total, kLongestBlock));
  const size_t slack = AlignedCount<T>(1);  // the filter reads whole vectors
  Table<T> memory(2 * (block + slack + history));
  T* const sums = memory.data();
  T* const samples = sums + block + slack + history;
  T* const weights = samples + block + slack;
  std::ranges::copy(taps, weights);
  for (size_t first = 0; first < total; first += block) {
    const size_t count = std::min(block, total - first);
    CopyPadded(signal, static_cast<ptrdiff_t>(first - history), history + block + slack,
               samples - history);
    std::fill_n(sums, count, T{0});
    for (size_t tap = 0; tap < history; tap += kPiece) {
      const size_t piece = std::min(kPiece, history - tap);
      // The block's outputs in which this piece meets the signal.
      const size_t begin = std::max(first, tap) - first;
      const size_t end = std::clamp(signal.size() + tap + piece, first, first + count) - first;
      if (begin < end)
        filter(weights + tap, piece, samples + begin - tap, sums + begin, end - begin);
    }
    std::copy_n(sums, count, out + first);
  }
}

// Overlap-save, with transforms of n. Taps beyond half of that are cut into equal partitions.
struct Blocks {
  size_t n, partitions, hop;

  Blocks(size_t length, size_t taps)
      : n(length), partitions(DivideUp(taps, n / 2)), hop(partitions > 1 ? n / 2 : n + 1 - taps) {}
};

template <class T>
void ConvolveInBlocks(std::span<const T> signal, std::span<const T> taps, T* out, Blocks blocks,
                      const qft_options& options) {
  const size_t n = blocks.n;
  const size_t partitions = blocks.partitions;
  const size_t hop = blocks.hop;
  const Pipeline<T> forward = RowPipeline<T>(QFT_R2C, n, options, {}, {.packed = true});
  const Pipeline<T> inverse = RowPipeline<T>(QFT_C2R, n, options, {.packed = true});
  const auto spectral_sum = ChooseConvolution<T>(WidestTarget<T>(options)).spectral_sum;
  Table<T> memory((2 * partitions + 1) * n +
                  std::max(forward.WorkspaceScalars(), inverse.WorkspaceScalars()));
  T* const responses = memory.data();
  T* const history = responses + partitions * n;
  T* const row = history + partitions * n;
  const auto run = [&](const Pipeline<T>& transform, const T* from, T* to) {
    transform.Run({Signals<const T>::Rows(from, n), Signals<T>::Rows(to, n), 1}, row + n);
  };
  // The partitions' spectra carry the scale of the inverse transform.
  for (size_t i = 0; i < partitions; ++i) {
    const std::span<const T> part =
        taps.subspan(i * n / 2, std::min(n / 2, taps.size() - i * n / 2));
    std::ranges::transform(part, responses + i * n,
                           [gain = 1 / static_cast<T>(n)](T tap) { return tap * gain; });
    run(forward, responses + i * n, responses + i * n);
  }
  const size_t total = signal.size() + taps.size() - 1;
  for (size_t first = 0, newest = 0; first < total; first += hop) {
    newest = (newest == 0 ? partitions : newest) - 1;
    T* const spectrum = history + newest * n;
    const auto start = static_cast<ptrdiff_t>(first + hop - n);
    if (start >= 0 && first + hop <= signal.size()) {
      run(forward, signal.data() + start, spectrum);
    } else {
      CopyPadded(signal, start, n, spectrum);
      const bool is_all_zeros = start >= std::ssize(signal);
      if (!is_all_zeros) run(forward, spectrum, spectrum);
    }
    spectral_sum({.responses = responses,
                  .history = history,
                  .partitions = partitions,
                  .slots = partitions,
                  .newest = newest,
                  .pitch = n,
                  .begin = 0,
                  .end = n,
                  .sum = row});
    run(inverse, row, row);
    std::copy_n(row + n - hop, std::min(hop, total - first), out + first);
  }
}

// The transforms' length, or 0 for direct sums. The unit of cost is a multiply-add on a vector.
size_t CheapestLength(size_t length, size_t taps, size_t lanes) {
  constexpr double kPlanCost = 30000;  // of both plans
  constexpr double kTableCost = 20;    // of their tables, for each sample of the length
  const auto vectors = [=](size_t values) { return static_cast<double>(DivideUp(values, lanes)); };
  double least = vectors(length + 64) * static_cast<double>(taps);
  size_t best = 0;
  for (size_t n = 256; n <= QFT_MAX_LENGTH && n < 4 * length && least > kPlanCost; n *= 2) {
    const Blocks blocks(n, taps);
    const auto count = static_cast<double>(DivideUp(length + taps, blocks.hop));
    const auto partitions = static_cast<double>(blocks.partitions);
    const double transform = vectors(n) * static_cast<double>(std::bit_width(n));
    const double set_up = kPlanCost + kTableCost * static_cast<double>(n);
    const double transforms = (2 * count + partitions) * transform;
    const double products = 3 * count * partitions * vectors(n);
    const double cost = set_up + transforms + products;
    if (cost < least) best = n;
    least = std::min(least, cost);
  }
  return best;
}

template <class T>
void Convolve(const void* longer, size_t length, const void* shorter, size_t count, void* out,
              const qft_options& options) {
  const std::span signal(static_cast<const T*>(longer), length);
  const std::span taps(static_cast<const T*>(shorter), count);
  RequireFinite(Responses<T>{.values = taps.data(), .count = 1, .taps = count});
  const Target target = WidestTarget<T>(options);
  const size_t n = CheapestLength(length, count, RealLanes(target, sizeof(T)));
  const ScopedFloatModes modes(CurrentFloatModes() | Workers(options).AddedModes());
  if (n == 0) {
    ConvolveDirectly(signal, taps, static_cast<T*>(out), target);
  } else {
    ConvolveInBlocks(signal, taps, static_cast<T*>(out), Blocks(n, count), options);
  }
}

void CheckAndConvolve(qft_precision precision, const void* longer, size_t length,
                      const void* shorter, size_t taps, void* out, const qft_options& options) {
  RequireFloating(precision, "convolution");
  RequireLength(taps, "the shorter signal's length");
  const size_t size = ScalarBytes(precision);
  Require(length < PTRDIFF_MAX / 2 / size, QFT_ERROR_OVERFLOW, "length ", length, " overflows");
  const qft_status status = CheckPointers({longer, shorter, out}, size);
  Require(status == QFT_OK, status, "a signal or the output is null or misaligned");
  // The taps may overlap the output, for both methods copy them before they write.
  Require(!ByteRange::Of(out, (length + taps - 1) * size)
               .Overlaps(ByteRange::Of(longer, length * size)),
          QFT_ERROR_OVERLAP, "the output overlaps an input");
  RequireStreamArguments(precision, 1, options);
  WithReal<void>(precision, [&]<class T>(T /*type*/) {
    Convolve<T>(longer, length, shorter, taps, out, options);
  });
}

}  // namespace

}  // namespace qft::internal

qft_status qft_convolve(qft_precision precision, const void* a, size_t a_length, const void* b,
                        size_t b_length, void* out, const qft_options* options) {
  using namespace qft::internal;
  return Guarded([&] {
    const auto chosen = ReadOptions(options, "QFT_OPTIONS_INIT");
    if (a_length >= b_length) {
      CheckAndConvolve(precision, a, a_length, b, b_length, out, chosen);
    } else {
      CheckAndConvolve(precision, b, b_length, a, a_length, out, chosen);
    }
  });
}

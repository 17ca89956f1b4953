// What is to be computed, in the planner's terms. A Problem is a transform with a Source, which
// says what happens to its input first, and a Sink, which says what becomes of its output. Plans,
// spectra, features and streams all state their work this way. A problem's spans and pointers need
// last only until its transform is built.

#pragma once

#include <cstddef>
#include <span>

#include "base/kind.h"
#include "kernels/simd/target.h"
#include "qft/spectrum.h"

namespace qft::internal {

// How a layout can be read: along each signal, across neighbouring signals, or neither.
enum class Access { kRows, kChannels, kScattered };

// The bins of a partial spectrum: `count` of them, from `first` on or as listed. None means all.
struct Bins {
  size_t first = 0;
  size_t count = 0;
  std::span<const size_t> list = {};

  size_t operator[](size_t i) const { return list.empty() ? first + i : list[i]; }
};

// From the caller's memory to the transform's input, in this order.
struct Source {
  Access access = Access::kRows;
  bool packed = false;  // Nyquist is in the imaginary part of DC
  qft_detrend detrend = QFT_DETREND_NONE;
  double preemphasis = 0;
  double unpaired_gain = 1;  // on DC and Nyquist
  std::span<const double> window = {};
  size_t scalars = 0;  // how many the caller gives, before zeros that are not read; 0 is all
};

// From the transform's output to the caller's memory, in this order.
struct Sink {
  Bins bins = {};
  bool packed = false;
  qft_spectrum_kind kind = QFT_SPECTRUM_COMPLEX;
  bool centred = false;  // the negative frequencies come first
  double unpaired_gain = 1;
  double floor_db = 0;
  double power_addend = 0;                      // under the root of a magnitude
  std::span<const double> overlap_window = {};  // rows are multiplied by it and added to the output
  bool sums = false;                            // rows are added up in one row of doubles
  Access access = Access::kRows;
  size_t other_scalars = 0;  // of each signal, if the output is not the transform's bins at all

  // What the values of DC and Nyquist are multiplied by. The gain is for amplitudes, so powers take
  // its square.
  double UnpairedFactor() const {
    return kind == QFT_SPECTRUM_COMPLEX ? unpaired_gain : unpaired_gain * unpaired_gain;
  }
};

struct Problem {
  qft_kind kind;
  size_t n;
  size_t scalar_bytes;
  Target target = Target::kScalar;
  qft_algorithm algorithm = QFT_ALGORITHM_AUTO;
  long double scale = 1;
  size_t typical_count = 0;  // 0 is many
  qft_memory memory = QFT_MEMORY_FAST;
  bool fixed_point = false;
  bool orthonormal = false;    // a DCT or DST weights its ends for it
  bool matches_lanes = false;  // it runs the operations of frames in lanes
  bool is_stereo = false;      // each side is two channels with no gaps, and is not split
  Source source = {};
  Sink sink = {};

  // The scalars that one signal has in the caller's input, and in the output.
  size_t InputScalars() const {
    if (source.packed) return n;
    return source.scalars != 0 ? source.scalars : WholeInputScalars();
  }
  size_t OutputScalars() const {
    if (sink.other_scalars != 0) return sink.other_scalars;
    if (!sink.overlap_window.empty()) return sink.overlap_window.size();
    if (sink.packed) return n;
    const size_t scalars = sink.bins.count != 0 ? 2 * sink.bins.count : WholeOutputScalars();
    return GivesPowers() ? scalars / 2 : scalars;
  }
  size_t ComplexValues() const { return IsComplex(kind) ? n : n / 2; }  // or pairs of samples
  size_t SignalBytes() const { return WholeInputScalars() * scalar_bytes; }
  bool GivesPowers() const { return sink.kind != QFT_SPECTRUM_COMPLEX; }
  bool IsRows() const { return source.access == Access::kRows && sink.access == Access::kRows; }
  bool HasChannels() const {
    return source.access == Access::kChannels || sink.access == Access::kChannels;
  }
  bool IsPacked() const { return source.packed || sink.packed; }
  bool IsPartial() const { return source.scalars != 0 || sink.bins.count != 0; }
  bool WorksInBuffer() const {
    return memory == QFT_MEMORY_IN_PLACE || memory == QFT_MEMORY_IN_PLACE_SCRAMBLED;
  }
  int Sign() const { return IsBackward(kind) ? 1 : -1; }

  // The scalars on each side of the plain transform, whatever the source and the sink do.
  size_t WholeInputScalars() const {
    if (kind == QFT_C2R) return 2 * (n / 2 + 1);
    if (kind == QFT_DCT0) return n / 2 + 1;
    if (kind == QFT_DST0) return n / 2 - 1;
    return IsComplex(kind) || kind == QFT_MDCT ? 2 * n : n;
  }

  size_t WholeOutputScalars() const {
    if (kind == QFT_R2C) return 2 * (n / 2 + 1);
    if (kind == QFT_C2R || kind == QFT_MDCT) return n;
    return kind == QFT_IMDCT ? 2 * n : WholeInputScalars();
  }

  // A transform of rows that runs as a part of this one.
  Problem Part(qft_kind part_kind, size_t part_n) const {
    return {.kind = part_kind,
            .n = part_n,
            .scalar_bytes = scalar_bytes,
            .target = target,
            .typical_count = typical_count};
  }

  // The complex transform in this one's direction.
  Problem ComplexPart(size_t part_n) const {
    return Part(IsBackward(kind) ? QFT_C2C_BACKWARD : QFT_C2C_FORWARD, part_n);
  }
};

inline size_t RealLanes(const Problem& problem) {
  return RealLanes(problem.target, problem.scalar_bytes);
}
inline size_t ComplexLanes(const Problem& problem) {
  return ComplexLanes(problem.target, problem.scalar_bytes);
}

}  // namespace qft::internal

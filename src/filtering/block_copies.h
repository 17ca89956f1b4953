// Copies between a box in one of the caller's arrays and a line in the workspace. This is the only
// part of a convolution that meets the caller's strides.

#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>

#include "filtering/block_filters.h"
#include "kernels/move/restride.h"
#include "kernels/move/rows.h"

namespace qft::internal {

// Some elements of an array, and their places in a line. It has room for any rank, so that a call
// allocates nothing.
class Box {
 public:
  struct Side {
    size_t count;
    ptrdiff_t stride;  // in the array
    size_t pitch;      // in the line
  };

  // Adds the next axis outwards. Along it, the array's `elements` lie from `place` on in a block.
  void AddSide(Range elements, ptrdiff_t stride, size_t place, size_t pitch) {
    sides_[rank_++] = {.count = elements.count, .stride = stride, .pitch = pitch};
    offset_ += static_cast<ptrdiff_t>(elements.first) * stride;
    in_line_.first += place * pitch;
    in_line_.count += (elements.count - 1) * pitch;
  }

  // A run is the elements along this side.
  const Side& Finest() const { return sides_[0]; }
  ptrdiff_t Offset() const { return offset_; }  // of the first element in the array
  Range InLine() const { return in_line_; }     // from the first element to the last

  // Calls visit(offset in the array, place in the line) for each run, in the order of the line.
  template <class Visit>
  void ForEachRun(const Visit& visit) const {
    VisitRuns(rank_ - 1, offset_, in_line_.first, visit);
  }

 private:
  template <class Visit>
  void VisitRuns(size_t axis, ptrdiff_t offset, size_t place, const Visit& visit) const {
    if (axis == 0) return visit(offset, place);
    const Side& side = sides_[axis];
    for (size_t i = 0; i < side.count; ++i, offset += side.stride, place += side.pitch)
      VisitRuns(axis - 1, offset, place, visit);
  }

  std::array<Side, QFT_MAX_RANK> sides_;
  size_t rank_ = 0;
  ptrdiff_t offset_ = 0;
  Range in_line_ = {.first = 0, .count = 1};
};

// Some signals of one array, which are copied together: the first, and the step to each next.
template <class T>
struct Neighbours {
  T* first;
  ptrdiff_t distance;
  size_t count;
};

template <class T>
class BlockCopies {
 public:
  BlockCopies(const LineLayout& layout, size_t parts, Target target)
      : layout_(layout),
        parts_(parts),
        restride_(ChooseRestride<T>(target)),
        rows_(ChooseRows<T>(target)) {}

  size_t LinePitch() const { return parts_ * layout_.pitch; }

  // Fills a line for each signal, with zeros all around the box.
  void Read(const Neighbours<const T>& signals, const Box& box, bool conjugates, T* lines) const {
    const Box::Side run = box.Finest();
    size_t filled = 0;
    box.ForEachRun([&](ptrdiff_t offset, size_t place) {
      Clear({filled, place - filled}, signals.count, lines);
      filled = place + run.count;
      ForEachPiece({place, run.count}, [&](size_t skipped, size_t at, size_t count) {
        const T* const first = signals.first + offset + Steps(skipped, run.stride);
        ReadRun({first, signals.distance, signals.count}, run.stride, count, conjugates,
                lines + at);
      });
    });
    Clear({filled, layout_.length - filled}, signals.count, lines);
  }

  void Write(T* lines, const Box& box, const Neighbours<T>& signals) const {
    const Box::Side run = box.Finest();
    const size_t at_once = SignalsAtOnce(signals);
    box.ForEachRun([&](ptrdiff_t offset, size_t place) {
      ForEachPiece({place, run.count}, [&](size_t skipped, size_t at, size_t count) {
        T* const first = signals.first + offset + Steps(skipped, run.stride);
        for (size_t i = 0; i < signals.count; i += at_once) {
          restride_.from_rows(Signals<T>::Reals(first + Steps(i, signals.distance), run.stride, 1),
                              RowsFrom(lines + i * LinePitch() + at), count, parts_ * at_once);
        }
      });
    });
  }

 private:
  static ptrdiff_t Steps(size_t count, ptrdiff_t stride) {
    return static_cast<ptrdiff_t>(count) * stride;
  }

  Signals<T> RowsFrom(T* place) const { return Signals<T>::Rows(place, layout_.pitch); }

  // To the copying kernels, the parts of interleaved channels are all just real channels.
  template <class U>
  size_t SignalsAtOnce(const Neighbours<U>& signals) const {
    return signals.distance == static_cast<ptrdiff_t>(parts_) ? signals.count : 1;
  }

  // Calls move(elements skipped, place in memory, count) for the parts of a range that lie before
  // the gap of the layout and after it.
  template <class Move>
  void ForEachPiece(Range elements, const Move& move) const {
    for (size_t first = elements.first; first < elements.End();) {
      const size_t end = std::min(first < layout_.half ? layout_.half : SIZE_MAX, elements.End());
      move(first - elements.first, layout_.Place(first), end - first);
      first = end;
    }
  }

  void Clear(Range elements, size_t signals, T* lines) const {
    ForEachPiece(elements, [&](size_t /*skipped*/, size_t at, size_t count) {
      for (size_t row = 0; row < parts_ * signals; ++row)
        std::fill_n(lines + row * layout_.pitch + at, count, T{0});
    });
  }

  void ReadRun(const Neighbours<const T>& signals, ptrdiff_t stride, size_t count, bool conjugates,
               T* place) const {
    const size_t at_once = SignalsAtOnce(signals);
    for (size_t i = 0; i < signals.count; i += at_once) {
      const T* const from = signals.first + Steps(i, signals.distance);
      T* const to = place + i * LinePitch();
      if (at_once == 1 && stride == -static_cast<ptrdiff_t>(parts_)) {
        ReadBackwards(from + Steps(count - 1, stride), count, to);
      } else {
        restride_.to_rows(Signals<const T>::Reals(from, stride, 1), RowsFrom(to), count,
                          parts_ * at_once);
      }
    }
    for (size_t i = 0; conjugates && i < signals.count; ++i) {
      T* const im = place + i * LinePitch() + layout_.pitch;
      std::transform(im, im + count, im, std::negate());
    }
  }

  // The way of a correlation's filter.
  void ReadBackwards(const T* lowest, size_t count, T* to) const {
    const RowPart<T> re{.data = to};
    const RowPart<T> im{.data = to + layout_.pitch};
    const RowPart<const T> row{.data = lowest};
    if (parts_ == 2) {
      rows_.unzip(row, re.Reversed(), im.Reversed(), count, 1);
    } else {
      rows_.add(row.Reversed(), {}, re, count, 1);
    }
  }

  LineLayout layout_;
  size_t parts_;
  RestrideKernels<T> restride_;
  RowKernels<T> rows_;
};

}  // namespace qft::internal

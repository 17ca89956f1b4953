// The object behind the C handle qft_features. The base struct holds what does not depend on the
// precision, and Extractor<T> does the work in float or in double. The stream in stream.cc runs the
// same FrameJob on the samples that it holds, which is why the two give the same bits.

#pragma once

#include <memory>
#include <string>

#include "base/range.h"
#include "base/shared.h"
#include "features/clip_shape.h"
#include "features/normalizer.h"
#include "frames/frame_queue.h"
#include "kernels/signal/pointwise.h"
#include "qft/features.h"

struct qft_features : qft::internal::Shared {
  static std::unique_ptr<qft_features> Create(qft_precision precision,
                                              qft_feature_options feature_options,
                                              const qft_options& options);

  size_t RowWidth() const { return width * shape.stack; }

  virtual size_t WorkspaceBytes() const = 0;
  virtual qft_status Compute(const qft_signal& signal, void* out,
                             void* workspace) const noexcept = 0;
  virtual qft_status Compute(std::span<const qft_clip> clips, size_t padded_rows, void* out,
                             size_t* frame_counts, void* workspace) const noexcept = 0;

  const qft_precision precision;
  const qft_feature_options options;  // with the defaults filled in; its pointers are stale
  const qft::internal::ClipShape shape;
  const size_t width;                     // the values in a frame, before stacking
  const std::vector<double> frequencies;  // of each band's peak, in hertz
  const std::string settings, description;

 protected:
  qft_features(const qft_feature_options& feature_options, const qft::internal::Design& design,
               const qft::internal::Bands& bands);
};

namespace qft::internal {

// Checks a clip's pointer and size, and sets `bytes` to the addresses of its samples. A clip with
// no samples always passes, and leaves `bytes` as it is.
qft_status Locate(const qft_clip& clip, size_t sample_bytes, ByteRange& bytes);

inline Channels ChannelOf(const qft_clip& clip) {
  return {.data = clip.data,
          .length = static_cast<ptrdiff_t>(clip.length),
          .stride = clip.stride == 0 ? 1 : clip.stride};
}

template <class T>
class Extractor final : public qft_features {
 public:
  Extractor(const qft_feature_options& feature_options, const qft_options& plan_options,
            const Design& design, const Bands& bands);

  size_t WorkspaceBytes() const override { return workers.WorkspaceBytes(); }
  qft_status Compute(const qft_signal& signal, void* out, void* workspace) const noexcept override;
  qft_status Compute(std::span<const qft_clip> clips, size_t padded_rows, void* out,
                     size_t* frame_counts, void* workspace) const noexcept override;

  // A clip's output, which has room for `frames` frames.
  FrameOutput<T> OutputAt(T* out, size_t frames, LevelRange<T>* range) const {
    const bool by_value = options.layout == QFT_BANDS_FIRST;
    return {.data = out,
            .value_distance = by_value ? static_cast<ptrdiff_t>(frames) : 0,
            .range = range};
  }

  // The lowest level that the option `range` allows in a clip with this peak.
  T Lowest(T peak) const {
    return options.range > 0 ? peak - static_cast<T>(options.range * options.level_factor)
                             : kNoLevel<T>;
  }

  // Writes what follows a clip's `own` frames in an output of `frames`: a masked frame, and
  // padding. The normalizer is null if the options have no normalisation.
  void Pad(const FrameOutput<T>& out, size_t own, size_t frames,
           const Normalizer<T>* normalizer) const;

  Workers workers;
  const FrameJob<T> job;
  const Normalization<T> normalization;

 private:
  // A clip, and where its features go.
  struct Task {
    Channels samples;
    size_t frames;  // its own
    T* out;
    size_t padded_frames;  // before stacking
  };
  class ShortClips;

  // The clips of a call: those in a list, or else some channels.
  struct Clips {
    const qft_clip* list;
    Channels channels;
    size_t count;
  };

  qft_clip ClipAt(const Clips& clips, size_t i) const;
  void ComputeAll(const Clips& clips, size_t padded_frames, T* out, void* workspace) const;
  Task TaskOf(const qft_clip& clip, size_t padded_frames, T* out) const;
  void Complete(const Task& task, T* workspace) const;
  template <class Divide>
  void ComputeInParts(const Task& task, const Divide& divide) const;
  void Add(const Task& task, Range frames, LevelRange<T>& levels, FrameQueue<T>& queue) const;
  void Correct(const Task& task, Range frames, LevelRange<T>& levels, T peak,
               FrameQueue<T>& queue) const;
  template <class Body>
  void ForEachRun(const FrameOutput<T>& out, Range frames, const Body& body) const;

  PointwiseKernels<T> pointwise_;
};

}  // namespace qft::internal

// The object behind the C handle qft_features. The base struct holds what does not depend on the
// precision, and Extractor<T> does the work in float or in double. The stream in stream.cc runs the
// same Extractor on the samples that it holds, which is why the two give the same bits.

#pragma once

#include <memory>
#include <string>

#include "base/pinned.h"
#include "frames/framer.h"
#include "kernels/signal/pointwise.h"
#include "qft/features.h"

struct qft_features : qft::internal::Pinned {
  static std::unique_ptr<qft_features> Create(qft_precision precision,
                                              qft_feature_options feature_options,
                                              const qft_options& options);

  virtual size_t WorkspaceBytes() const = 0;
  virtual qft_status Compute(const qft_signal& signal, void* out,
                             void* workspace) const noexcept = 0;
  virtual qft_status Compute(std::span<const qft_clip> clips, size_t padded_frames, void* out,
                             size_t* frame_counts, void* workspace) const noexcept = 0;

  const qft_feature_options options;  // with the defaults filled in; its pointers are stale
  const qft::internal::Framing framing;
  const size_t width;                     // the values in a frame
  const std::vector<double> frequencies;  // of each band's peak, in hertz
  const std::string description;

 protected:
  qft_features(const qft_feature_options& feature_options, const qft::internal::Design& design);
};

namespace qft::internal {

// Checks a clip's pointer and size, and sets `bytes` to the addresses of its samples. A clip with
// no samples always passes, and leaves `bytes` as it is.
qft_status Locate(const qft_clip& clip, size_t sample_bytes, ByteRange& bytes);

template <class T>
class Extractor final : public qft_features {
 public:
  static constexpr T kNoLevel = -std::numeric_limits<T>::infinity();

  Extractor(const qft_feature_options& feature_options, const qft_options& plan_options,
            const Design& design);

  size_t WorkspaceBytes() const override { return workers.WorkspaceBytes(); }
  qft_status Compute(const qft_signal& signal, void* out, void* workspace) const noexcept override;
  qft_status Compute(std::span<const qft_clip> clips, size_t padded_frames, void* out,
                     size_t* frame_counts, void* workspace) const noexcept override;

  // A clip's output, which has room for `frames` frames, as one signal for each frame.
  Signals<T> View(T* out, size_t frames) const {
    return options.layout == QFT_FRAMES_FIRST
               ? Signals<T>::Rows(out, width)
               : Signals<T>::Reals(out, static_cast<ptrdiff_t>(frames), 1);
  }

  // The lowest level that the option `range` allows in a clip with this peak.
  T Lowest(T peak) const {
    return options.range > 0 ? peak - static_cast<T>(options.range * options.level_factor)
                             : kNoLevel;
  }

  // Computes `count` frames from sample `start` on, and returns the peak of `range` as they have
  // raised it. `own` is one thread's share of the workspace.
  T Run(const Channels& clip, ptrdiff_t start, size_t count, const Signals<T>& out,
        LevelRange<T> range, T* own) const {
    LevelRange<T>& running = pipeline_.Range(own + framer.Scalars());
    running = range;
    framer.Run(pipeline_, clip, start, count, out, 0, own);
    return running.peak;
  }

  Workers workers;
  const Framer<T> framer;

 private:
  template <class ClipAt>
  void ComputeAll(const ClipAt& clip_at, size_t count, size_t padded_frames, T* out,
                  void* workspace) const;
  template <class Divide>
  void ComputeClip(const qft_clip& clip, size_t padded_frames, T* out, const Divide& divide) const;
  template <class Body>
  void ForEachRun(T* out, size_t padded_frames, size_t first, size_t end, const Body& body) const;

  Pipeline<T> pipeline_;
  PointwiseKernels<T> pointwise_;
};

}  // namespace qft::internal

// The object behind qft_features: its shape, and a subclass for the typed work.

#pragma once

#include <memory>
#include <string>

#include "base/pinned.h"
#include "kernels/signal/pointwise.h"
#include "qft/features.h"
#include "signal/framer.h"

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
  const size_t width;
  const std::vector<double> frequencies;
  const std::string description;

 protected:
  qft_features(const qft_feature_options& feature_options, const qft::internal::Design& design);
};

namespace qft::internal {

// Checks a clip that has samples, and gives their addresses.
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

  // The frames of a clip that has room for `frames`.
  Signals<T> View(T* out, size_t frames) const {
    return options.layout == QFT_FRAMES_FIRST
               ? Signals<T>::Rows(out, width)
               : Signals<T>::Reals(out, static_cast<ptrdiff_t>(frames), 1);
  }

  // The level to which a clip with this peak is raised.
  T Lowest(T peak) const {
    return options.range > 0 ? peak - static_cast<T>(options.range * options.level_factor)
                             : kNoLevel;
  }

  // `count` frames from sample `start` on, in a thread's share of the workspace. Returns the new
  // peak.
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

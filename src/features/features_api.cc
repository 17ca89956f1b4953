// The functions of qft/features.h for whole clips. Each guards against null pointers and passes the
// call on to the object of extractor.h. The presets are in presets.cc, and the stream in stream.cc.

#include "base/failure.h"
#include "features/extractor.h"
#include "features/options.h"

qft_status qft_features_create(qft_features** features, qft_precision precision,
                               const qft_feature_options* feature_options,
                               const qft_options* options) {
  using namespace qft::internal;
  return Create(features, [&] {
    return qft_features::Create(precision, ReadFeatureOptions(feature_options),
                                ReadOptions(options, "QFT_OPTIONS_INIT"))
        .release();
  });
}

void qft_features_destroy(qft_features* features) { qft_features::Release()(features); }

size_t qft_features_workspace_bytes(const qft_features* features) {
  return features != nullptr ? features->WorkspaceBytes() : 0;
}

size_t qft_features_width(const qft_features* features) {
  return features != nullptr ? features->RowWidth() : 0;
}

size_t qft_features_unstacked_width(const qft_features* features) {
  return features != nullptr ? features->width : 0;
}

size_t qft_features_frame_count(const qft_features* features, size_t length) {
  return features != nullptr ? features->shape.Rows(length) : 0;
}

size_t qft_features_own_frame_count(const qft_features* features, size_t length) {
  return features != nullptr ? features->shape.OwnRows(length) : 0;
}

double qft_features_frequency(const qft_features* features, size_t band) {
  return features != nullptr && band < features->frequencies.size() ? features->frequencies[band]
                                                                    : 0;
}

double qft_features_time(const qft_features* features, size_t frame) {
  if (features == nullptr) return 0;
  const auto& framing = features->shape.framing;
  const auto stack = static_cast<double>(features->shape.stack);
  const double middle_frame = static_cast<double>(frame) * stack + (stack - 1) / 2;
  const double start =
      middle_frame * static_cast<double>(framing.hop) - static_cast<double>(framing.before);
  const double centre = start + static_cast<double>(framing.frame_length) / 2;
  return centre / features->options.sample_rate;
}

const char* qft_features_settings(const qft_features* features) {
  return features != nullptr ? features->settings.c_str() : "";
}

const char* qft_features_describe(const qft_features* features) {
  return features != nullptr ? features->description.c_str() : "";
}

qft_status qft_features_compute(const qft_features* features, const qft_signal* signal, void* out,
                                void* workspace) {
  if (features == nullptr || signal == nullptr) return QFT_ERROR_NULL_POINTER;
  return features->Compute(*signal, out, workspace);
}

qft_status qft_features_compute_clips(const qft_features* features, const qft_clip* clips,
                                      size_t count, size_t padded_frames, void* out,
                                      size_t* frame_counts, void* workspace) {
  if (features == nullptr || (clips == nullptr && count > 0)) return QFT_ERROR_NULL_POINTER;
  if (count > PTRDIFF_MAX / sizeof(*clips)) return QFT_ERROR_OVERFLOW;
  return features->Compute({clips, count}, padded_frames, out, frame_counts, workspace);
}

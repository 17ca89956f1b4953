// Changes the rate of interleaved samples, by libsoxr. The output has no delay: its first sample
// has the time of the input's first.

#pragma once

#include <soxr.h>

#include <memory>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

namespace qft::cli {

// The largest factor between two rates. Beyond it, a few samples would ask for much memory.
inline constexpr int kMostRateRatio = 4096;

template <class T>
class Resampler {
 public:
  Resampler(int from, int to, size_t channels)
      : channels_(channels), ratio_(static_cast<double>(to) / from) {
    if (ratio_ > kMostRateRatio || ratio_ < 1.0 / kMostRateRatio) {
      throw std::runtime_error(
          "cannot resample from " + std::to_string(from) + " to " + std::to_string(to) +
          " Hz; the rates may differ by a factor of up to " + std::to_string(kMostRateRatio));
    }
    constexpr bool kFloat = sizeof(T) == sizeof(float);
    const soxr_datatype_t type = kFloat ? SOXR_FLOAT32_I : SOXR_FLOAT64_I;
    const soxr_io_spec_t io = soxr_io_spec(type, type);
    const soxr_quality_spec_t quality = soxr_quality_spec(kFloat ? SOXR_HQ : SOXR_VHQ, 0);
    const soxr_runtime_spec_t one_thread = soxr_runtime_spec(1);
    soxr_error_t error = nullptr;
    soxr_.reset(
        soxr_create(from, to, static_cast<unsigned>(channels), &error, &io, &quality, &one_thread));
    Check(error);
  }

  // Appends to `out`. No samples means the end, which gives what was held back.
  void Process(std::span<const T> in, std::vector<T>& out) {
    const bool at_end = in.empty();
    for (size_t made = 1; at_end ? made > 0 : !in.empty();) {
      const size_t held = out.size();
      const size_t room =
          static_cast<size_t>(static_cast<double>(in.size()) * ratio_) / channels_ + 1024;
      out.resize(held + room * channels_);
      size_t used = 0;
      Check(soxr_process(soxr_.get(), at_end ? nullptr : in.data(), in.size() / channels_, &used,
                         &out[held], room, &made));
      out.resize(held + made * channels_);
      in = in.subspan(used * channels_);
    }
  }

 private:
  static void Check(soxr_error_t error) {
    if (error != nullptr) throw std::runtime_error(std::string("cannot resample: ") + error);
  }

  size_t channels_;
  double ratio_;
  std::unique_ptr<soxr, void (*)(soxr_t)> soxr_{nullptr, soxr_delete};
};

}  // namespace qft::cli

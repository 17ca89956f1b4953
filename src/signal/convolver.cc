// The partitioned convolver, with the functions of qft/stream.h for it.
//
// Time passes in ticks of the shortest block. With no latency allowed, the first tick's worth of
// taps is a direct filter. Each level of blocks is four times as long as the one before, and starts
// two of its blocks into the response, which gives it a whole block's time for its work.

#include <bit>

#include "base/failure.h"
#include "plan/request.h"
#include "signal/audio.h"
#include "signal/convolver_level.h"

struct qft_convolver : qft::internal::Pinned {
  virtual size_t Latency() const = 0;
  virtual void Reset() noexcept = 0;
  virtual qft_status Process(qft::internal::Audio in, qft::internal::Audio out,
                             size_t samples) noexcept = 0;
};

namespace qft::internal {

namespace {

// A direct filter of this many taps costs about as much as one more level.
constexpr size_t kDirectTaps = 64;
constexpr size_t kShortestBlock = 32;
// One transform cannot be spread over ticks; at this block it takes some 10 microseconds.
constexpr size_t kLongestSpreadBlock = 16384;
constexpr size_t kGrowth = 4;
// A sample costs about as much as this many of a transform.
constexpr size_t kWorkPerSample = 32;

// Taps count from the start of the response, which sounds `latency` samples late.
std::vector<LevelShape> Partition(size_t taps, size_t tick, size_t latency) {
  std::vector<LevelShape> levels;
  for (size_t block = tick, first = tick - latency; first < taps; block *= kGrowth) {
    const size_t next = kGrowth * block;
    const bool last = next > kLongestSpreadBlock || taps + latency < 4 * next;
    const size_t end = last ? taps : 2 * next - latency;
    levels.push_back({block, first, DivideUp(end - first, block), block / tick});
    first = end;
  }
  return levels;
}

template <class T>
class Convolver final : public qft_convolver {
 public:
  Convolver(size_t channels, const Responses<T>& responses, size_t max_latency,
            const qft_options& options)
      : channels_(channels),
        latency_(max_latency < kShortestBlock || responses.taps <= kDirectTaps
                     ? 0
                     : std::min({std::bit_floor(max_latency), std::bit_ceil(responses.taps),
                                 QFT_MAX_LENGTH / 2})),
        tick_(latency_ != 0 ? latency_ : kDirectTaps),
        head_taps_(latency_ != 0 ? 0 : RoundUp(std::min(responses.taps, kDirectTaps), 4)),
        workers_(options) {
    const Target target = AllowedTargets(options.isa).front();
    filter_ = ChooseConvolution<T>(target).filter;
    restride_ = ChooseRestride<T>(target);
    RequireFinite(responses);
    heads_.resize(channels * head_taps_);
    for (size_t channel = 0; channel < channels; ++channel) {
      std::copy_n(responses.values + channel % responses.count * responses.taps,
                  std::min(head_taps_, responses.taps), heads_.data() + channel * head_taps_);
    }
    ring_size_ = 4 * tick_;
    size_t thread_scalars = 0;
    for (const LevelShape& shape : Partition(responses.taps, tick_, latency_)) {
      thread_scalars = std::max(
          thread_scalars,
          levels_.emplace_back(shape, responses, channels, options, target).WorkspaceScalars());
      ring_size_ = 4 * shape.block;
    }
    rings_.resize(channels * ChannelScalars());
    workers_.Reserve(thread_scalars * sizeof(T));
    workspace_.resize(workers_.WorkspaceBytes());
  }

  size_t Latency() const override { return latency_; }

  void Reset() noexcept override {
    std::ranges::fill(rings_, T{0});
    for (ConvolverLevel<T>& level : levels_) level.Reset();
    now_ = 0;
  }

  qft_status Process(Audio in, Audio out, size_t samples) noexcept override {
    if (samples == 0) return QFT_OK;
    if (in.data == nullptr || out.data == nullptr) return QFT_ERROR_NULL_POINTER;
    if (const qft_status status = CheckAudio<T>(in, out, channels_, samples)) return status;
    workers_.Divide<T>(channels_, 1, samples * kWorkPerSample, workspace_.data(),
                       [&](size_t first, size_t end, T* own) {
                         for (size_t count = 0; first < end; first += count) {
                           count = in.planar ? 1 : std::min(end - first, kChannelsAtOnce);
                           ProcessChannels({first, count}, in, out, samples, own);
                         }
                       });
    now_ += samples;
    return QFT_OK;
  }

 private:
  // The filter reads whole vectors.
  static constexpr size_t kSlack = AlignedCount<T>(1);

  // The input ring is preceded by a copy of its end, for the filter to look back into.
  size_t ChannelScalars() const { return kDirectTaps + 2 * ring_size_ + kSlack; }

  void ProcessChannels(Range channels, Audio in, Audio out, size_t samples, T* workspace) {
    const auto inputs = Signals<T>::Rows(&rings_[kDirectTaps], ChannelScalars());
    const auto outputs = inputs.After(ring_size_);
    const size_t end = channels.first + channels.count;
    uint64_t now = now_;
    for (size_t done = 0; done < samples;) {
      const auto at = static_cast<size_t>(now & (ring_size_ - 1));
      const size_t count = std::min(samples - done, tick_ - (at & (tick_ - 1)));
      in.Read(restride_, channels_, channels, {done, count}, inputs.After(at));
      for (size_t channel = channels.first; head_taps_ != 0 && channel < end; ++channel)
        filter_(&heads_[channel * head_taps_], head_taps_, inputs.From(channel).even + at,
                outputs.From(channel).even + at, count);
      out.Write(restride_, channels_, channels, {done, count}, outputs.After(at));
      done += count;
      now += count;
      for (size_t channel = channels.first; channel < end; ++channel) {
        const Rings<T> rings{inputs.From(channel).even, outputs.From(channel).even, ring_size_};
        std::fill_n(rings.output + at, count, T{0});
        if (at + count == ring_size_)
          std::copy_n(rings.input + ring_size_ - kDirectTaps, kDirectTaps,
                      rings.input - kDirectTaps);
        if ((now & (tick_ - 1)) != 0) continue;
        for (ConvolverLevel<T>& level : levels_) level.Tick(channel, now, rings, workspace);
      }
    }
  }

  size_t channels_, latency_, tick_, head_taps_;
  size_t ring_size_;
  uint64_t now_ = 0;
  Workers workers_;
  decltype(ConvolutionKernels<T>::filter) filter_;
  RestrideKernels<T> restride_;
  std::vector<ConvolverLevel<T>> levels_;
  Table<T> heads_, rings_;
  std::vector<std::byte> workspace_;
};

qft_convolver* NewConvolver(qft_precision precision, size_t channels, const void* responses,
                            size_t count, size_t taps, size_t max_latency,
                            const qft_options& options) {
  RequireStreamArguments(precision, channels, options);
  RequireLength(taps, "the response's length");
  Require(count == 1 || count == channels, QFT_ERROR_INVALID_ARGUMENT, count,
          " responses do not fit ", channels, " channels; give one, or one each");
  const qft_status status = CheckPointers({responses}, ScalarBytes(precision));
  Require(status == QFT_OK, status, "the responses are null or misaligned");
  const auto make = [&]<class T>(const T* values) -> qft_convolver* {
    return new Convolver<T>(channels, {values, count, taps}, max_latency, options);
  };
  return precision == QFT_F32 ? make(static_cast<const float*>(responses))
                              : make(static_cast<const double*>(responses));
}

}  // namespace

}  // namespace qft::internal

using namespace qft::internal;

qft_status qft_convolver_create(qft_convolver** convolver, qft_precision precision, size_t channels,
                                const void* responses, size_t taps,
                                const qft_convolver_options* convolver_options,
                                const qft_options* options) {
  return Create(convolver, [&] {
    const auto own = ReadOptions(convolver_options, "QFT_CONVOLVER_OPTIONS_INIT");
    return NewConvolver(precision, channels, responses, own.response_count, taps, own.max_latency,
                        ReadOptions(options, "QFT_OPTIONS_INIT"));
  });
}

void qft_convolver_destroy(qft_convolver* convolver) { delete convolver; }

size_t qft_convolver_latency(const qft_convolver* convolver) {
  return convolver != nullptr ? convolver->Latency() : 0;
}

void qft_convolver_reset(qft_convolver* convolver) {
  if (convolver != nullptr) convolver->Reset();
}

qft_status qft_convolver_process_planar(qft_convolver* convolver, const void* const* in,
                                        void* const* out, size_t samples) {
  return convolver != nullptr ? convolver->Process({in, true}, {out, true}, samples)
                              : QFT_ERROR_NULL_POINTER;
}

qft_status qft_convolver_process_interleaved(qft_convolver* convolver, const void* in, void* out,
                                             size_t samples) {
  return convolver != nullptr ? convolver->Process({in, false}, {out, false}, samples)
                              : QFT_ERROR_NULL_POINTER;
}

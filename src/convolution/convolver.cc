// The partitioned convolver, with the functions of qft/stream.h for it.
//
// Time passes in ticks of the shortest block. With no latency allowed, the first tick's worth of
// taps is a direct filter. Each level of blocks is eight times as long as the one before, and
// starts two of its blocks into the response, which gives it a whole block's time for its work.

#include <bit>

#include "base/failure.h"
#include "convolution/level.h"
#include "plan/request.h"
#include "signal/audio.h"

struct qft_convolver : qft::internal::Pinned {
  explicit qft_convolver(const qft::internal::Routing& paths) : routing(paths) {}

  virtual size_t Latency() const = 0;
  virtual void Reset() noexcept = 0;
  virtual qft_status Process(qft::internal::Audio in, qft::internal::Audio out,
                             size_t samples) noexcept = 0;
  virtual void Replace(const void* responses, size_t taps, size_t fade_samples) = 0;
  virtual bool Collect() noexcept = 0;

  const qft::internal::Routing routing;
};

namespace qft::internal {

namespace {

// A direct filter of this many taps costs about as much as one more level.
constexpr size_t kDirectTaps = 64;
constexpr size_t kShortestBlock = 32;
// One transform cannot be spread over ticks; at this block it takes some 10 microseconds.
constexpr size_t kLongestSpreadBlock = 16384;
constexpr size_t kGrowth = 8;
// One more level costs as much as this many partitions.
constexpr size_t kPartitionsPerLevel = 24;
// A sample costs about as much as this many of a transform.
constexpr size_t kWorkPerSample = 32;

// Taps count from the start of the response, which sounds `latency` samples late.
std::vector<LevelShape> Partition(size_t taps, size_t tick, size_t latency) {
  std::vector<LevelShape> levels;
  for (size_t block = tick, first = tick - latency, next = 0; first < taps; block = next) {
    next = std::min(kGrowth * block, kLongestSpreadBlock);
    const bool last = next <= block || taps + latency < 2 * next + kPartitionsPerLevel * block;
    const size_t end = last ? taps : 2 * next - latency;
    levels.push_back({block, first, DivideUp(end - first, block), block / tick});
    first = end;
  }
  return levels;
}

template <class T>
class Convolver final : public qft_convolver {
 public:
  Convolver(const Routing& paths, const void* responses, size_t taps, size_t max_latency,
            const qft_options& options)
      : qft_convolver(paths),
        taps_(taps),
        latency_(
            max_latency < kShortestBlock || taps <= kDirectTaps
                ? 0
                : std::min({std::bit_floor(max_latency), std::bit_ceil(taps), QFT_MAX_LENGTH / 2})),
        tick_(latency_ != 0 ? latency_ : kDirectTaps),
        head_taps_(latency_ != 0 ? 0 : RoundUp(std::min(taps, kDirectTaps), 4)),
        ring_size_(4 * tick_),
        workers_(options) {
    const Target target = WidestTarget<T>(options);
    filter_ = ChooseConvolution<T>(target).filter;
    restride_ = ChooseRestride<T>(target);
    size_t thread_scalars = kDirectTaps + kSlack;
    for (const LevelShape& shape : Partition(taps, tick_, latency_)) {
      thread_scalars = std::max(
          thread_scalars, levels_.emplace_back(shape, routing, options, target).WorkspaceScalars());
      ring_size_ = 4 * shape.block;
    }
    rings_.resize((routing.inputs + routing.outputs) * RingScalars());
    workers_.Reserve(thread_scalars * sizeof(T));
    workspace_.resize(workers_.WorkspaceBytes());
    mix_.playing = Prepare(responses, taps).release();
  }
  Convolver(const Convolver&) = delete;
  Convolver& operator=(const Convolver&) = delete;
  ~Convolver() override {
    delete mix_.playing;
    delete mix_.arriving;
  }

  size_t Latency() const override { return latency_; }

  void Reset() noexcept override {
    std::ranges::fill(rings_, T{0});
    for (ConvolverLevel<T>& level : levels_) level.Reset();
    now_ = 0;
    if (mix_.arriving != nullptr) EndFade();
    mix_.playing->since = 0;
  }

  qft_status Process(Audio in, Audio out, size_t samples) noexcept override {
    if (samples == 0) return QFT_OK;
    if (in.data == nullptr || out.data == nullptr) return QFT_ERROR_NULL_POINTER;
    if (const qft_status status = CheckAudio<T>(in, routing.inputs, out, routing.outputs, samples))
      return status;
    if (mix_.arriving == nullptr) BeginFade(handover_.Take());
    // A matrix is one item, as each of its outputs waits for all its inputs.
    const size_t width = routing.is_matrix ? routing.outputs : 1;
    const size_t work = std::min(samples, kScalarsPerThread) * kWorkPerSample;
    workers_.Divide<T>(routing.is_matrix ? 1 : routing.outputs, 1, work, workspace_.data(),
                       [&](size_t first, size_t end, T* own) {
                         for (; first < end; first += kChannelsAtOnce)
                           ProcessChannels({first, std::min(end - first, kChannelsAtOnce) * width},
                                           in, out, samples, own);
                       });
    now_ += samples;
    if (now_ >= mix_.end) EndFade();
    return QFT_OK;
  }

  void Replace(const void* responses, size_t taps, size_t fade_samples) override {
    Require(taps >= 1 && taps <= taps_, QFT_ERROR_LENGTH, "the new responses have ", taps,
            " taps; use 1 to ", taps_, ", or create the convolver with zeros after its first ones");
    Require(fade_samples <= QFT_MAX_LENGTH, QFT_ERROR_INVALID_ARGUMENT, "the fade has ",
            fade_samples, " samples; use up to ", QFT_MAX_LENGTH);
    handover_.Collect();
    std::unique_ptr<Filters<T>> filters = Prepare(responses, taps);
    filters->fade_samples = fade_samples;
    handover_.Offer(std::move(filters));
  }

  bool Collect() noexcept override { return handover_.Collect(); }

 private:
  // The filter reads whole vectors.
  static constexpr size_t kSlack = AlignedCount<T>(1);

  // An input ring is preceded by a copy of its end, for the filter to look back into.
  size_t RingScalars() const { return kDirectTaps + ring_size_ + kSlack; }

  std::unique_ptr<Filters<T>> Prepare(const void* values, size_t taps) const {
    const qft_status status = CheckPointers({values}, sizeof(T));
    Require(status == QFT_OK, status, "the responses are null or misaligned");
    const Responses<T> responses{static_cast<const T*>(values), routing.responses, taps};
    RequireFinite(responses);
    auto filters = std::make_unique<Filters<T>>();
    filters->heads.resize(responses.count * head_taps_);
    filters->taps.resize(responses.count);
    for (size_t i = 0; i < responses.count; ++i) {
      const std::span<const T> response = responses.Trimmed(i);
      std::copy_n(response.begin(), std::min(head_taps_, response.size()),
                  filters->heads.data() + i * head_taps_);
      filters->taps[i] = response.size();
    }
    filters->spectra.reserve(levels_.size());
    for (const ConvolverLevel<T>& level : levels_)
      filters->spectra.push_back(level.Spectra(responses));
    return filters;
  }

  // The fade starts with the first sample that no level has begun on. Silence needs none.
  void BeginFade(Filters<T>* filters) {
    if (filters == nullptr) return;
    filters->side = 1 - mix_.playing->side;
    mix_.arriving = filters;
    mix_.start = now_;
    for (const ConvolverLevel<T>& level : levels_)
      mix_.start = std::max(mix_.start, level.Untouched(now_));
    mix_.end = mix_.start + filters->fade_samples;
    if (now_ == 0) return EndFade();
    filters->since = mix_.start;
  }

  void EndFade() {
    handover_.Retire(mix_.playing);
    mix_ = {mix_.arriving};
  }

  void FilterHeads(Range outputs, uint64_t now, size_t count, const Rings<T>& rings,
                   T* workspace) const {
    const bool fades = mix_.Fades(now, count);
    mix_.ForEachHeard(now, count, [&](const Filters<T>& filters) {
      for (size_t output = outputs.first; output < outputs.End(); ++output) {
        T* const sound = rings.outputs.From(output).even + rings.At(now);
        if (fades) std::fill_n(workspace, count + kSlack, T{0});
        const Range inputs = routing.InputsOf({output, 1});
        for (size_t input = inputs.first; input < inputs.End(); ++input) {
          const size_t response = routing.Response(input, output);
          if (filters.taps[response] == 0) continue;
          filter_(&filters.heads[response * head_taps_], head_taps_,
                  rings.inputs.From(input).even + rings.At(now), fades ? workspace : sound, count);
        }
        if (!fades) continue;
        mix_.Weigh(filters, now, workspace, count);
        std::transform(workspace, workspace + count, sound, sound, std::plus());
      }
    });
  }

  void ProcessChannels(Range outputs, Audio in, Audio out, size_t samples, T* workspace) {
    const auto all = Signals<T>::Rows(&rings_[kDirectTaps], RingScalars());
    const Rings<T> rings{all, all.From(routing.inputs), ring_size_};
    const Range inputs = routing.InputsOf(outputs);
    uint64_t now = now_;
    for (size_t done = 0; done < samples;) {
      const size_t at = rings.At(now);
      const size_t count = std::min(samples - done, tick_ - (at & (tick_ - 1)));
      in.Read(restride_, routing.inputs, inputs, {done, count}, rings.inputs.After(at));
      if (head_taps_ != 0) FilterHeads(outputs, now, count, rings, workspace);
      out.Write(restride_, routing.outputs, outputs, {done, count}, rings.outputs.After(at));
      done += count;
      now += count;
      for (size_t i = outputs.first; i < outputs.End(); ++i)
        std::fill_n(rings.outputs.From(i).even + at, count, T{0});
      for (size_t i = inputs.first; at + count == ring_size_ && i < inputs.End(); ++i) {
        T* const ring = rings.inputs.From(i).even;
        std::copy_n(ring + ring_size_ - kDirectTaps, kDirectTaps, ring - kDirectTaps);
      }
      for (size_t i = 0; (now & (tick_ - 1)) == 0 && i < levels_.size(); ++i)
        levels_[i].Tick(outputs, now, rings, mix_, i, workspace);
    }
  }

  size_t taps_, latency_, tick_, head_taps_, ring_size_;
  uint64_t now_ = 0;
  Workers workers_;
  decltype(ConvolutionKernels<T>::filter) filter_;
  RestrideKernels<T> restride_;
  std::vector<ConvolverLevel<T>> levels_;
  Mix<T> mix_{nullptr};
  Handover<T> handover_;
  Table<T> rings_;
  std::vector<std::byte> workspace_;
};

qft_convolver* NewConvolver(qft_precision precision, size_t inputs, size_t outputs, bool is_matrix,
                            const void* responses, size_t taps,
                            const qft_convolver_options* convolver_options,
                            const qft_options* run_options) {
  const auto own = ReadOptions(convolver_options, "QFT_CONVOLVER_OPTIONS_INIT");
  const auto options = ReadOptions(run_options, "QFT_OPTIONS_INIT");
  for (const size_t channels : {inputs, outputs})
    RequireStreamArguments(precision, channels, options);
  RequireLength(taps, "the response's length");
  const size_t each = is_matrix ? inputs : 1;
  Require(each <= PTRDIFF_MAX / 16 / outputs / std::max(taps, kDirectTaps), QFT_ERROR_OVERFLOW,
          "so many responses overflow");
  Require(own.response_count == 1 || own.response_count == each * outputs,
          QFT_ERROR_INVALID_ARGUMENT, own.response_count, " responses do not fit ", each * outputs,
          is_matrix ? " paths" : " channels; give one, or one each");
  const Routing routing{inputs, outputs, is_matrix ? inputs * outputs : own.response_count,
                        is_matrix};
  return WithReal<qft_convolver*>(precision, [&]<class T>(T /*type*/) {
    return new Convolver<T>(routing, responses, taps, own.max_latency, options);
  });
}

}  // namespace

}  // namespace qft::internal

using namespace qft::internal;

qft_status qft_convolver_create(qft_convolver** convolver, qft_precision precision, size_t channels,
                                const void* responses, size_t taps,
                                const qft_convolver_options* convolver_options,
                                const qft_options* options) {
  return Create(convolver, [&] {
    return NewConvolver(precision, channels, channels, false, responses, taps, convolver_options,
                        options);
  });
}

qft_status qft_convolver_create_matrix(qft_convolver** convolver, qft_precision precision,
                                       size_t inputs, size_t outputs, const void* responses,
                                       size_t taps, const qft_convolver_options* convolver_options,
                                       const qft_options* options) {
  return Create(convolver, [&] {
    return NewConvolver(precision, inputs, outputs, true, responses, taps, convolver_options,
                        options);
  });
}

qft_status qft_convolver_replace(qft_convolver* convolver, const void* responses, size_t taps,
                                 size_t fade_samples) {
  return Guarded([&] {
    Require(convolver != nullptr, QFT_ERROR_NULL_POINTER, "the convolver is null");
    convolver->Replace(responses, taps, fade_samples);
  });
}

int qft_convolver_collect(qft_convolver* convolver) {
  return convolver == nullptr || convolver->Collect() ? 1 : 0;
}

size_t qft_convolver_inputs(const qft_convolver* convolver) {
  return convolver != nullptr ? convolver->routing.inputs : 0;
}

size_t qft_convolver_response_count(const qft_convolver* convolver) {
  return convolver != nullptr ? convolver->routing.responses : 0;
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
  return convolver != nullptr ? convolver->Process(Audio::Planar(in), Audio::Planar(out), samples)
                              : QFT_ERROR_NULL_POINTER;
}

qft_status qft_convolver_process_interleaved(qft_convolver* convolver, const void* in, void* out,
                                             size_t samples) {
  return convolver != nullptr ? convolver->Process({in, false}, {out, false}, samples)
                              : QFT_ERROR_NULL_POINTER;
}

// The partitioned convolver: it moves a caller's audio through the head and the levels, a tick at a
// time, and fades from one voice to the next. docs/design.md follows one callback through it.

#include "convolution/convolver.h"

#include <array>
#include <bit>

#include "base/failure.h"
#include "base/system/compiler.h"
#include "convolution/handover.h"
#include "convolution/level.h"

namespace qft::internal {

namespace {

// In deciding on threads, a sample costs about as much as this many of a transform.
constexpr size_t kWorkPerSample = 32;

template <class T>
class Convolver final : public qft_convolver {
 public:
  QFT_COLD Convolver(const Routing& paths, const void* responses, size_t taps, size_t max_latency,
                     const qft_options& options)
      : qft_convolver(paths),
        room_(taps),
        partitioning_(Partition(taps, max_latency)),
        workers_(options),
        filter_(ChooseConvolution<T>(WidestTarget<T>(options)).filter),
        restride_(ChooseRestride<T>(WidestTarget<T>(options))),
        input_(routing.inputs, partitioning_.InputSamples(), kMostHeadTaps) {
    size_t thread_scalars = 0;
    levels_.reserve(partitioning_.levels.size());
    for (size_t index = 0; index < partitioning_.levels.size(); ++index) {
      levels_.emplace_back(partitioning_, index, routing, WidestTarget<T>(options));
      thread_scalars = std::max(thread_scalars, levels_.back().WorkspaceScalars());
    }
    workers_.Reserve(thread_scalars * sizeof(T));
    workspace_.resize(workers_.WorkspaceBytes());
    playing_ = PrepareVoice(responses, taps);
  }

  size_t Latency() const override { return partitioning_.latency; }

  void Reset() noexcept override {
    if (arriving_ != nullptr) EndFade();
    playing_->Reset();
    input_.Clear();
    for (ConvolverLevel<T>& level : levels_) level.Reset();
    now_ = 0;
  }

  qft_status Process(Audio in, Audio out, size_t samples) noexcept override {
    if (samples == 0) return QFT_OK;
    if (in.data == nullptr || out.data == nullptr) return QFT_ERROR_NULL_POINTER;
    const size_t parts = routing.parts;
    if (samples > SIZE_MAX / 2) return QFT_ERROR_OVERFLOW;
    if (const qft_status status = CheckAudio<T>(in, Channels(routing.inputs), out,
                                                Channels(routing.outputs), samples * parts))
      return status;
    if (arriving_ == nullptr) TakeWaitingVoice();
    // The threads share out channels. A matrix stays whole, as each output needs all the inputs.
    const size_t items = routing.is_matrix ? 1 : Channels(routing.outputs);
    const size_t item_outputs = routing.is_matrix ? routing.outputs : parts;
    const size_t item_work = std::min(samples, kScalarsPerThread) * kWorkPerSample * parts;
    const auto play_items = [&](size_t first, size_t end, T* workspace) {
      for (; first < end; first += kChannelsAtOnce) {
        const Range outputs{first * item_outputs,
                            std::min(end - first, kChannelsAtOnce) * item_outputs};
        Play(outputs, in, out, samples, workspace);
      }
    };
    workers_.Divide<T>(items, 1, item_work, workspace_.data(), play_items);
    now_ += samples;
    if (now_ >= playing_->heard_until) EndFade();
    return QFT_OK;
  }

  void Replace(const void* responses, size_t taps, size_t fade_samples) override {
    Require(taps >= 1 && taps <= room_, QFT_ERROR_LENGTH, "the new responses have ", taps,
            " taps; use 1 to ", room_, ", or create the convolver with zeros after its first ones");
    Require(fade_samples <= QFT_MAX_LENGTH, QFT_ERROR_INVALID_ARGUMENT, "the fade has ",
            fade_samples, " samples; use up to ", QFT_MAX_LENGTH);
    handover_.Collect();
    std::unique_ptr<Voice<T>> voice = PrepareVoice(responses, taps);
    voice->fade_samples = fade_samples;
    handover_.Offer(std::move(voice));
  }

  bool Collect() noexcept override { return handover_.Collect(); }

 private:
  size_t Channels(size_t rows) const { return routing.parts == 1 ? rows : rows / 2; }

  // It reads nothing that playing changes, and so may run on another thread.
  std::unique_ptr<Voice<T>> PrepareVoice(const void* values, size_t taps) const {
    const qft_status status = CheckPointers({values}, sizeof(T));
    Require(status == QFT_OK, status, "the responses are null or misaligned");
    Responses<T> responses{
        .values = static_cast<const T*>(values), .count = routing.GivenResponses(), .taps = taps};
    RequireFinite(responses, routing.parts);
    Table<T> parts;
    if (routing.parts == 2) {
      parts = PartsOf(responses);
      responses = {.values = parts.data(), .count = routing.responses, .taps = taps};
    }

    auto voice = std::make_unique<Voice<T>>();
    const size_t head_taps = partitioning_.head_taps;
    voice->heads.resize(responses.count * head_taps);
    voice->taps.resize(responses.count);
    for (size_t i = 0; i < responses.count; ++i) {
      const std::span<const T> response = responses.Trimmed(i);
      std::copy_n(response.begin(), std::min(head_taps, response.size()),
                  voice->heads.data() + i * head_taps);
      voice->taps[i] = response.size();
    }

    const size_t longest = std::ranges::max(voice->taps);
    size_t reach = partitioning_.tick;
    voice->levels.reserve(levels_.size());
    for (const ConvolverLevel<T>& level : levels_) {
      if (level.Shape().PartitionsFor(longest) == 0) break;
      voice->levels.push_back(level.Prepare(responses, voice->taps));
      reach = level.Shape().Reach();
    }
    voice->output = Ring<T>(routing.outputs, std::bit_ceil(reach));
    return voice;
  }

  // The fade starts as soon as every level in which the new voice has taps can deliver them.
  void TakeWaitingVoice() {
    arriving_ = handover_.Take();
    if (arriving_ == nullptr) return;
    if (now_ == 0) {  // nothing has sounded, so there is nothing to fade from
      EndFade();
      return;
    }
    uint64_t start = now_;
    for (size_t index = 0; index < arriving_->levels.size(); ++index)
      start = std::max(start, levels_[index].FirstUntouchedSample(now_));
    arriving_->heard_from = start;
    playing_->heard_until = start + arriving_->fade_samples;
  }

  void EndFade() { handover_.Retire(std::exchange(playing_, std::move(arriving_))); }

  // Takes some outputs, and the inputs that reach them, through a whole call.
  void Play(Range outputs, Audio in, Audio out, size_t samples, T* workspace) {
    const Range inputs = routing.InputsOf(outputs);
    const size_t tick = partitioning_.tick;
    for (size_t done = 0; done < samples;) {
      const uint64_t now = now_ + done;
      const size_t until_tick = tick - static_cast<size_t>(now & (tick - 1));
      const Range piece{done, std::min(samples - done, until_tick)};
      Read(in, inputs, piece, input_.At(now));
      AddHeads(*playing_, outputs, now, piece.count);
      if (arriving_ != nullptr) MixInArrivingVoice(outputs, now, piece.count);
      Write(out, outputs, piece, playing_->output.At(now));
      playing_->output.Clear(outputs, now, piece.count);
      if (piece.count == until_tick) Tick(outputs, now + piece.count, workspace);
      done += piece.count;
    }
  }

  // Interleaved complex channels are like twice as many real ones. A planar complex channel is like
  // interleaved stereo.
  void Read(Audio in, Range inputs, Range piece, const Signals<T>& rows) const {
    if (routing.parts == 1 || !in.planar)
      return in.Read(restride_, routing.inputs, inputs, piece, rows);
    for (size_t i = inputs.first; i < inputs.End(); i += 2)
      Audio{in.Channel<T>(i / 2), false}.Read(restride_, 2, {0, 2}, piece, rows.From(i));
  }

  void Write(Audio out, Range outputs, Range piece, const Signals<T>& rows) const {
    if (routing.parts == 1 || !out.planar)
      return out.Write(restride_, routing.outputs, outputs, piece, rows);
    for (size_t i = outputs.first; i < outputs.End(); i += 2)
      Audio{out.Channel<T>(i / 2), false}.Write(restride_, 2, {0, 2}, piece, rows.From(i));
  }

  void Tick(Range outputs, uint64_t now, T* workspace) {
    if (input_.StartsAgainAt(now)) input_.CopyEndBeforeStart(routing.InputsOf(outputs));
    const std::array both_voices = {playing_.get(), arriving_.get()};
    const auto voices = std::span(both_voices).first(arriving_ != nullptr ? 2 : 1);
    for (ConvolverLevel<T>& level : levels_) level.Tick(now, outputs, input_, voices, workspace);
  }

  void MixInArrivingVoice(Range outputs, uint64_t now, size_t samples) {
    AddHeads(*arriving_, outputs, now, samples);
    Crossfade(outputs, now, samples);
    arriving_->output.Clear(outputs, now, samples);
  }

  // Adds the first taps' part to a voice's output, by a direct filter.
  void AddHeads(Voice<T>& voice, Range outputs, uint64_t now, size_t samples) {
    const size_t head_taps = partitioning_.head_taps;
    if (head_taps == 0 || !voice.IsHeardIn(now, samples)) return;
    const Signals<T> latest = input_.At(now);
    const Signals<T> sound = voice.output.At(now);
    for (size_t output = outputs.first; output < outputs.End(); ++output) {
      const Range inputs = routing.InputsOf({output, 1});
      for (size_t input = inputs.first; input < inputs.End(); ++input) {
        const size_t response = routing.Response(input, output);
        if (voice.taps[response] == 0) continue;
        filter_(&voice.heads[response * head_taps], head_taps, latest.From(input).even,
                sound.From(output).even, samples);
      }
    }
  }

  // Mixes the arriving voice into the playing voice's output. The arriving voice's share rises in
  // equal steps, from 0 just before the fade to 1 just after it.
  void Crossfade(Range outputs, uint64_t now, size_t samples) {
    const uint64_t start = arriving_->heard_from;
    const double step = 1 / static_cast<double>(arriving_->fade_samples + 1);
    const auto samples_before = [&](uint64_t time) {
      return static_cast<size_t>(std::clamp<uint64_t>(time, now, now + samples) - now);
    };
    const size_t fade_begin = samples_before(start);
    const size_t fade_end = samples_before(playing_->heard_until);
    for (size_t output = outputs.first; output < outputs.End(); ++output) {
      T* const sound = playing_->output.At(now).From(output).even;
      const T* const new_sound = arriving_->output.At(now).From(output).even;
      for (size_t i = fade_begin; i < fade_end; ++i) {
        const double share = static_cast<double>(now + i - start + 1) * step;
        sound[i] = sound[i] * static_cast<T>(1 - share) + new_sound[i] * static_cast<T>(share);
      }
      std::copy(new_sound + fade_end, new_sound + samples, sound + fade_end);
    }
  }

  size_t room_;  // the most taps that a response may have
  Partitioning partitioning_;
  Workers workers_;
  decltype(ConvolutionKernels<T>::filter) filter_;
  RestrideKernels<T> restride_;
  std::vector<ConvolverLevel<T>> levels_;
  std::vector<std::byte> workspace_;
  Ring<T> input_;
  uint64_t now_ = 0;  // the samples that have been played
  std::unique_ptr<Voice<T>> playing_;
  std::unique_ptr<Voice<T>> arriving_;  // from the time when it is taken until its fade has ended
  Handover<T> handover_;
};

}  // namespace

QFT_COLD qft_convolver* NewConvolver(qft_precision precision, const Routing& routing,
                                     const void* responses, size_t taps, size_t max_latency,
                                     const qft_options& options) {
  return WithReal<qft_convolver*>(precision, [&]<class T>(T /*type*/) {
    return new Convolver<T>(routing, responses, taps, max_latency, options);
  });
}

}  // namespace qft::internal

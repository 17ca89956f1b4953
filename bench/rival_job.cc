// A job as a competent user of a rival writes it: aligned rows, the rival's own layout of bins, and
// a few frames at a time, so that they stay in the first-level cache between the loops.

#include <cstring>

#include "job.h"
#include "loops.h"
#include "rival.h"
#include "support/feature_oracle.h"

namespace qft::bench {

namespace {

size_t Aligned(size_t scalars) { return (scalars + 15) / 16 * 16; }

class RivalJob {
 public:
  RivalJob(const Rival& rival, const Job& job) : job_(job) {
    const Placement samples{.value_scalars = 1, .stride = 1, .distance = pitch_};
    const Placement bins{.value_scalars = 2, .stride = 2, .distance = bins_pitch_};
    forward_ = rival.plan_float({.kind = QFT_R2C,
                                 .n = n_,
                                 .count = frames_at_once_,
                                 .threads = 1,
                                 .from = samples,
                                 .to = bins,
                                 .in = frames_.get(),
                                 .out = bins_.get()});
    inverse_ = rival.plan_float({.kind = QFT_C2R,
                                 .n = n_,
                                 .count = frames_at_once_,
                                 .threads = 1,
                                 .from = bins,
                                 .to = samples,
                                 .in = bins_.get(),
                                 .out = frames_.get()});
    std::ranges::copy(Hann(n_), window_.get());
    // Hann's squares add up to 3/8 for each frame that overlaps.
    for (size_t i = 0; i < n_; ++i)
      synthesis_[Index(i)] = window_[Index(i)] * 8 / static_cast<float>(inverse_.gain) /
                             static_cast<float>(3 * job.overlap * n_);
    if (job.task == Task::kLogMel) AddBands();
    if (job.task != Task::kInverseStft) std::ranges::copy(job.Recording(), in_.get());
    if (job.task == Task::kInverseStft && IsPossible())
      WriteStft(job, in_.get(), {.distance = bins_pitch_, .packs_nyquist = inverse_.packs_nyquist});
  }

  bool IsPossible() const { return forward_.apply && inverse_.apply; }

  void Run() {
    if (job_.task == Task::kStream) {
      Stream();
    } else if (job_.task == Task::kInverseStft) {
      Synthesise();
    } else {
      Analyse();
    }
  }

  double Error() const {
    if (job_.task >= Task::kInverseStft) return ErrorOfSamples(job_, out_.get());
    if (job_.task == Task::kLogMel)
      return ErrorOfFeatures(job_.LogMel(), job_.Recording(), out_.get());
    return ErrorOfSpectra(job_, out_.get(),
                          {.distance = out_pitch_,
                           .packs_nyquist = job_.task == Task::kStft && forward_.packs_nyquist});
  }

 private:
  static ptrdiff_t Index(size_t i) { return static_cast<ptrdiff_t>(i); }

  void AddBands() {
    const auto filters = test::ExactFilterbank(job_.LogMel());
    mel_weights_ = Allocate<float>(filters.size() * pitch_);
    for (float* weights = mel_weights_.get(); const auto& filter : filters) {
      const auto is_used = [](test::Exact weight) { return weight > 1e-15; };
      const auto first =
          static_cast<size_t>(std::ranges::find_if(filter, is_used) - filter.begin());
      const auto used = static_cast<size_t>(std::ranges::count_if(filter, is_used));
      for (size_t i = 0; i < used; ++i) weights[i] = static_cast<float>(filter[first + i]);
      const size_t whole_vectors = (used + kMelVector - 1) / kMelVector * kMelVector;
      bands_.push_back({.first = first, .count = whole_vectors, .weights = weights});
      weights += bands_.back().count;
    }
    out_pitch_ = bands_.size();
  }

  void WritePowers(size_t frame, float* out) const {
    if (forward_.powers) {
      forward_.powers(frames_.get() + frame * pitch_, out);
      return;
    }
    const float* const bins = bins_.get() + frame * bins_pitch_;
    Powers(bins, out, n_ / 2);
    out[0] = bins[0] * bins[0];
    const float nyquist = bins[forward_.packs_nyquist ? 1 : n_];
    out[n_ / 2] = nyquist * nyquist;
  }

  void AnalyseFrames(const float* samples, size_t count, float* out) const {
    for (size_t first = 0; first < count; first += frames_at_once_) {
      const size_t frames = std::min(frames_at_once_, count - first);
      for (size_t i = 0; i < frames; ++i)
        ApplyWindow(job_.detrend, samples + (first + i) * hop_, window_.get(),
                    frames_.get() + i * pitch_, n_);
      if (job_.task == Task::kStft) {
        forward_.apply(frames_.get(), out + first * out_pitch_);
        continue;
      }
      if (!forward_.powers) forward_.run();
      for (size_t i = 0; i < frames; ++i) {
        float* const row = out + (first + i) * out_pitch_;
        WritePowers(i, job_.task == Task::kPowers ? row : sums_.get());
        if (job_.task == Task::kWelch) Add(sums_.get(), out, job_.Bins());
        if (job_.task == Task::kLogMel) LogMel(sums_.get(), bands_.data(), bands_.size(), row);
      }
    }
  }

  void Analyse() const {
    const size_t frames = job_.Frames();
    const bool sums = job_.task == Task::kWelch;
    const size_t step = job_.interleaved ? stretch_frames_ : frames;
    if (sums) std::fill_n(out_.get(), job_.channels * out_pitch_, 0.0F);
    for (size_t first = 0; first < frames; first += step) {
      const size_t count = std::min(step, frames - first);
      if (job_.interleaved)
        Deinterleave(in_.get() + first * hop_ * job_.channels, job_.channels,
                     (count - 1) * hop_ + n_, stretch_.get(), stretch_pitch_);
      for (size_t channel = 0; channel < job_.channels; ++channel) {
        AnalyseFrames(job_.interleaved ? stretch_.get() + channel * stretch_pitch_
                                       : in_.get() + channel * job_.length,
                      count, out_.get() + (sums ? channel : channel * frames + first) * out_pitch_);
      }
    }
    if (!sums) return;
    for (size_t i = 0; i < job_.channels * out_pitch_; ++i)
      out_[Index(i)] /= static_cast<float>(frames);
  }

  // The spectra are the caller's, so a rival that would destroy them gets a copy.
  void Synthesise() const {
    std::fill_n(out_.get(), n_ - hop_, 0.0F);
    for (size_t first = 0; first < job_.Frames(); first += frames_at_once_) {
      float* const bins = in_.get() + first * bins_pitch_;
      if (inverse_.destroys_input) std::copy_n(bins, frames_at_once_ * bins_pitch_, bins_.get());
      inverse_.apply(inverse_.destroys_input ? bins_.get() : bins, frames_.get());
      const size_t frames = std::min(frames_at_once_, job_.Frames() - first);
      std::fill_n(out_.get() + first * hop_ + n_ - hop_, frames * hop_, 0.0F);
      for (size_t i = 0; i < frames; ++i)
        AddProducts(frames_.get() + i * pitch_, synthesis_.get(), out_.get() + (first + i) * hop_,
                    n_);
    }
  }

  void Stream() {
    for (size_t done = 0; done < job_.length;) {
      const size_t count = std::min(kStreamBlock - done % kStreamBlock, hop_ - phase_);
      Deinterleave(in_.get() + 2 * done, 2, count, stretch_.get() + n_ - hop_ + phase_, pitch_);
      InterleaveStereo(sums_.get() + phase_, pitch_, count, out_.get() + 2 * done);
      done += count;
      phase_ = count == hop_ - phase_ ? 0 : phase_ + count;
      if (phase_ != 0) continue;
      for (size_t at = 0; at < 2 * pitch_; at += pitch_) {
        ApplyWindow(QFT_DETREND_NONE, stretch_.get() + at, window_.get(), frames_.get() + at, n_);
        for (float* const row : {stretch_.get() + at, sums_.get() + at})
          std::memmove(row, row + hop_, (n_ - hop_) * sizeof(float));
        std::fill_n(sums_.get() + at + n_ - hop_, hop_, 0.0F);
      }
      forward_.run();
      inverse_.run();
      for (size_t at = 0; at < 2 * pitch_; at += pitch_)
        AddProducts(frames_.get() + at, synthesis_.get(), sums_.get() + at, n_);
    }
  }

  Job job_;
  size_t n_ = job_.n, hop_ = job_.Hop(), pitch_ = Aligned(n_), bins_pitch_ = Aligned(n_ + 2);
  size_t out_pitch_ = job_.task == Task::kStft ? bins_pitch_ : Aligned(job_.Bins());
  size_t frames_at_once_ = job_.task == Task::kStream ? 2 : std::max<size_t>(1024 / n_, 1);
  size_t stretch_frames_ = frames_at_once_ * std::max<size_t>(8192 / (frames_at_once_ * hop_), 1);
  size_t stretch_pitch_ = Aligned(stretch_frames_ * hop_ + n_) + 16;
  size_t room_ = job_.channels * ((job_.Frames() + frames_at_once_) * bins_pitch_ + n_);
  size_t phase_ = 0;
  std::shared_ptr<float[]> in_ = Allocate<float>(room_), out_ = Allocate<float>(room_);
  std::shared_ptr<float[]> window_ = Allocate<float>(n_), synthesis_ = Allocate<float>(n_);
  std::shared_ptr<float[]> frames_ = Allocate<float>(frames_at_once_ * pitch_ + 64);
  std::shared_ptr<float[]> bins_ = Allocate<float>(frames_at_once_ * bins_pitch_ + 64);
  std::shared_ptr<float[]> stretch_ = Allocate<float>(job_.channels * stretch_pitch_);
  std::shared_ptr<float[]> sums_ = Allocate<float>(2 * pitch_);
  std::shared_ptr<float[]> mel_weights_;
  std::vector<MelBand> bands_;
  Planned<float> forward_, inverse_;
};

}  // namespace

Contenders Theirs(const Job& job) {
  Contenders contenders;
  for (const Rival& rival : Rivals()) {
    const auto theirs = std::make_shared<RivalJob>(rival, job);
    if (theirs->IsPossible())
      contenders.push_back({.name = rival.name,
                            .run = [=] { theirs->Run(); },
                            .error = [=] { return theirs->Error(); }});
  }
  return contenders;
}

}  // namespace qft::bench

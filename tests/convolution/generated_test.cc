// Seeded performances of the convolver against a plain convolution. Each draws the latency, the
// taps, the channels or the matrix, the sizes of the calls and some replacements from their whole
// ranges. Responses have a few taps in random places, which keeps the plain sums quick at any
// length.

#include <gtest/gtest.h>

#include <atomic>
#include <bit>
#include <cmath>
#include <set>

#include "support/dice.h"
#include "support/harness.h"

namespace qft::test {

namespace {

constexpr size_t kMostTaps = size_t{1} << 26;
constexpr size_t kMostChannels = 65536;
constexpr size_t kLongestFade = size_t{1} << 26;

struct Stage {
  size_t max_latency = 0;
  size_t room = 1;  // the taps that the convolver is created with
  size_t inputs = 1, outputs = 1, responses = 1;
  bool is_matrix = false;
  size_t samples = 0;
  size_t replacements = 0;

  size_t Paths() const { return is_matrix ? inputs * outputs : outputs; }
};

std::ostream& operator<<(std::ostream& out, const Stage& stage) {
  return out << "max_latency " << stage.max_latency << ", " << stage.room << " taps, "
             << stage.inputs << " to " << stage.outputs << " channels, " << stage.responses
             << " responses, " << stage.samples << " samples";
}

// Draws the routing until the performance fits a budget of samples over all paths.
Stage DrawStage(Dice& dice, size_t max_latency, size_t room) {
  constexpr size_t kBudget = kSlowBuild ? 1 << 15 : 1 << 20;
  Stage stage{.max_latency = max_latency, .room = room, .replacements = dice.Below(4)};
  const size_t latency = std::min(max_latency, 2 * room);
  stage.samples = room + 2 * latency + dice.Below(room + latency + 200);
  do {
    stage.is_matrix = dice.Below(3) == 0;
    stage.outputs = dice.AnyScale(kMostChannels);
    stage.inputs = stage.is_matrix ? dice.AnyScale(kMostChannels / stage.outputs) : stage.outputs;
  } while (stage.Paths() > std::max<size_t>(kBudget / stage.samples, 2));
  stage.responses = stage.is_matrix || dice.Below(2) == 0 ? stage.Paths() : 1;
  return stage;
}

template <class T>
struct SparseResponses {
  struct Tap {
    size_t place;
    T value;
  };

  // Some responses are all zeros, and some end in zeros.
  SparseResponses(Dice& dice, size_t count, size_t length) : taps(length), nonzero(count) {
    const size_t most_taps = std::clamp<size_t>((size_t{1} << 23) / length / count, 3, 24);
    values.resize(count * taps);
    for (size_t i = 0; i < count; ++i) {
      if (count > 1 && dice.Below(8) == 0) continue;
      const size_t end = dice.Below(3) == 0 ? dice.AnyScale(taps) : taps;
      for (const T value : Noise<T>(most_taps, dice.Below(SIZE_MAX))) {
        size_t place = dice.Below(2) == 0 ? dice.Below(end) : dice.AnyScale(end) - 1;
        if (nonzero[i].empty()) place = end - 1;
        if (values[i * taps + place] != 0) continue;
        values[i * taps + place] = value;
        nonzero[i].push_back({place, value});
      }
      sounding_taps = std::max(sounding_taps, end);
    }
  }

  size_t taps;
  size_t sounding_taps = 0;  // of the longest response, without the zeros at its end
  std::vector<std::vector<Tap>> nonzero;
  std::vector<T> values;
};

// One sample of output, with the plain convolutions by the old responses and by the new.
struct Sample {
  size_t time;
  Exact before, after, actual;
};

// Samples that should follow a straight fade of a known length, whose start is not known.
struct Crossfade {
  std::vector<Sample> samples;
  size_t fade;

  // The sum of the squared errors, with the start that fits best. A fade starts at once, or at the
  // next boundary between blocks of some power of two, or at the one after.
  Exact LeastSquares(size_t earliest, size_t latest) const {
    std::set<size_t> starts;
    for (size_t block = 1; block <= kMostTaps; block *= 2)
      starts.insert({(earliest / block + 1) * block, (earliest / block + 2) * block});
    Exact least = Squares(earliest);
    for (const size_t start : starts) {
      if (start <= latest) least = std::min(least, Squares(start));
    }
    return least;
  }

  Exact ErrorOf(const Sample& sample, size_t start) const {
    if (sample.time < start) return sample.actual - sample.before;
    if (sample.time >= start + fade) return sample.actual - sample.after;
    const Exact share = static_cast<Exact>(sample.time - start + 1) / static_cast<Exact>(fade + 1);
    return sample.actual - sample.before - (sample.after - sample.before) * share;
  }

  Exact Squares(size_t start) const {
    Exact sum = 0;
    for (const Sample& sample : samples) sum += ErrorOf(sample, start) * ErrorOf(sample, start);
    return sum;
  }
};

template <class T>
class Performance {
 public:
  Performance(Dice& dice, const Stage& stage)
      : dice_(dice),
        stage_(stage),
        x_(Noise<T>(stage.inputs * stage.samples, dice.Below(SIZE_MAX))),
        y_(stage.outputs * stage.samples) {}

  void Play() {
    // The first responses fill the room, or leave most of it free for later ones.
    const size_t first_taps = dice_.Below(4) == 0 ? dice_.AnyScale(stage_.room) : stage_.room;
    acts_.push_back({.responses = {dice_, stage_.responses, first_taps}});
    Convolver<T> convolver = Create(acts_[0].responses);
    latency_ = convolver.Latency();
    ASSERT_LE(latency_, stage_.max_latency);
    const size_t longest_call = dice_.AnyScale(stage_.samples);
    size_t next_replacement = dice_.Below(stage_.samples);
    for (size_t now = 0; now < stage_.samples;) {
      const bool has_taken_over = convolver.Collect();
      const Act& act = acts_.back();
      ASSERT_TRUE(has_taken_over || now <= act.asked + LongestWait(act) + act.fade);
      if (has_taken_over && now >= next_replacement && acts_.size() <= stage_.replacements) {
        Replace(convolver, now);
        next_replacement = now + dice_.Below(stage_.samples - now);
      }
      const size_t count = std::min(dice_.Below(longest_call + 1), stage_.samples - now);
      ASSERT_EQ(Process(convolver, now, count), QFT_OK);
      now += count;
    }
  }

  // In units of roundoff, and relative to the output's level with the loudest of its responses.
  double Error(size_t output) const {
    Exact squares = 0;
    Exact power = 0;
    for (size_t act = 0; act < acts_.size(); ++act) {
      squares += SquaredError(act, output);
      power = std::max(power, Power(acts_[act], output));
    }
    if (squares == 0) return 0;
    return static_cast<double>(std::sqrt(squares / power / stage_.samples)) / kRoundoff<T>;
  }

 private:
  // The responses from one replacement to the next.
  struct Act {
    SparseResponses<T> responses;
    size_t asked = 0, fade = 0;
  };

  Convolver<T> Create(const SparseResponses<T>& first) {
    std::vector<T> padded(stage_.responses * stage_.room);
    for (size_t i = 0; i < stage_.responses; ++i)
      std::copy_n(&first.values[i * first.taps], first.taps, &padded[i * stage_.room]);
    const std::vector<qft_isa> isas = AvailableIsas();
    const bool is_huge = stage_.room > kMostTaps / 16;
    const Options options{.isa = is_huge ? QFT_ISA_AUTO : isas[dice_.Below(isas.size())],
                          .threads = is_huge ? 1 : static_cast<int>(1 + dice_.Below(3)),
                          .parallel_for = ThreadPerTask,
                          .pool = &threads_started_};
    const ConvolverOptions own{.response_count = stage_.responses,
                               .max_latency = stage_.max_latency};
    if (!stage_.is_matrix) return Convolver<T>(stage_.outputs, padded, own, options);
    return Convolver<T>::Matrix(stage_.inputs, stage_.outputs, padded, own, options);
  }

  void Replace(Convolver<T>& convolver, size_t now) {
    const size_t taps = dice_.Below(2) == 0 ? dice_.AnyScale(stage_.room) : stage_.room;
    const size_t longest = dice_.Below(4) == 0 ? kLongestFade : stage_.samples / 4;
    const size_t fade = dice_.AnyScale(longest + 1) - 1;
    // Before the first sample, the change is immediate.
    acts_.push_back({{dice_, stage_.responses, taps}, now, now == 0 ? 0 : fade});
    convolver.ReplaceResponses(acts_.back().responses.values, taps, fade);
  }

  // The audio is interleaved, and some calls take it apart.
  Status Process(Convolver<T>& convolver, size_t first, size_t count) {
    const auto in = std::span(x_).subspan(first * stage_.inputs, count * stage_.inputs);
    const auto out = std::span(y_).subspan(first * stage_.outputs, count * stage_.outputs);
    if (count < 8 || dice_.Below(2) == 0) return convolver.ProcessInterleaved(in, out);
    std::vector<T> rows(std::max(in.size(), out.size()));
    std::vector<T*> channels;
    for (size_t i = 0; i < rows.size(); i += count) channels.push_back(&rows[i]);
    for (size_t i = 0; i < in.size(); ++i) channels[i % stage_.inputs][i / stage_.inputs] = in[i];
    const Status status = convolver.Process(std::span(channels).first(stage_.inputs),
                                            std::span(channels).first(stage_.outputs), count);
    for (size_t i = 0; i < out.size(); ++i)
      out[i] = channels[i % stage_.outputs][i / stage_.outputs];
    return status;
  }

  // As docs/streaming.md gives it.
  size_t LongestWait(const Act& act) const {
    if (act.asked == 0) return 0;
    return std::min(act.responses.sounding_taps + latency_, std::max<size_t>(32768, latency_));
  }

  // Calls visit(input, tap) for each tap on the way to an output.
  template <class Visit>
  void ForEachTap(const Act& act, size_t output, const Visit& visit) const {
    const size_t first = stage_.is_matrix ? 0 : output;
    const size_t end = stage_.is_matrix ? stage_.inputs : output + 1;
    for (size_t input = first; input < end; ++input) {
      const size_t path = stage_.is_matrix ? input * stage_.outputs + output : output;
      for (const auto& tap : act.responses.nonzero[path % stage_.responses]) visit(input, tap);
    }
  }

  Exact Power(const Act& act, size_t output) const {
    Exact sum = 0;
    ForEachTap(act, output, [&](size_t, const auto& tap) { sum += Exact{tap.value} * tap.value; });
    return sum / 3;  // the power of noise in [-1, 1)
  }

  Exact PlainSum(const Act& act, size_t output, size_t time) const {
    Precise sum{};
    ForEachTap(act, output, [&](size_t input, const auto& tap) {
      if (time < latency_ + tap.place) return;
      const T sample = x_[(time - latency_ - tap.place) * stage_.inputs + input];
      sum = sum + Precise(tap.value) * Precise(sample);
    });
    return static_cast<Exact>(sum);
  }

  // Between two replacements the output must be a straight fade from the last responses' plain
  // convolution to these responses'. The fade may start anywhere within the longest wait.
  Exact SquaredError(size_t index, size_t output) const {
    const Act& act = acts_[index];
    const size_t end = index + 1 < acts_.size() ? acts_[index + 1].asked : stage_.samples;
    // Long performances are sampled, by a step that meets every place in a block.
    const size_t step = (stage_.samples >> 12) | 1;
    std::vector<Sample> samples;
    for (size_t time = act.asked; time < end; time += step) {
      const Exact after = PlainSum(act, output, time);
      const Exact before = index == 0 ? after : PlainSum(acts_[index - 1], output, time);
      samples.push_back({time, before, after, y_[time * stage_.outputs + output]});
    }
    const Crossfade crossfade{std::move(samples), act.fade};
    return crossfade.LeastSquares(act.asked, act.asked + LongestWait(act)) *
           static_cast<Exact>(step);
  }

  Dice& dice_;
  Stage stage_;
  std::vector<T> x_, y_;
  std::vector<Act> acts_;
  size_t latency_ = 0;
  std::atomic<size_t> threads_started_ = 0;
};

// Three transforms of up to twice the room, as in a round trip; and the sum over a matrix's inputs,
// or the three roundings of a fade.
double PerformanceLimit(const Stage& stage) {
  const auto terms = static_cast<double>(stage.is_matrix ? stage.inputs : 1);
  return 2 * ErrorLimit(std::bit_ceil(2 * stage.room)) + std::sqrt(terms);
}

template <class T>
void Perform(Dice& dice, const Stage& stage) {
  SCOPED_TRACE(testing::PrintToString(stage));
  Performance<T> performance(dice, stage);
  ASSERT_NO_FATAL_FAILURE(performance.Play());
  for (const size_t output : {stage.outputs - 1, dice.Below(stage.outputs)})
    EXPECT_LE(performance.Error(output), PerformanceLimit(stage)) << "output " << output;
}

template <class T>
class GeneratedConvolvers : public testing::Test {};
TYPED_TEST_SUITE(GeneratedConvolvers, Precisions);

// Each octave of the latency has its own sizes of blocks. One draw in each is long enough for all
// of those, which 2^18 taps and 24 blocks more always are.
TYPED_TEST(GeneratedConvolvers, AgreeWithAPlainConvolution) {
  Dice dice(sizeof(TypeParam));
  constexpr size_t kLongTaps = 1 << 18;
  for (size_t octave = 1; octave <= kMostTaps; octave *= 2) {
    const auto max_latency = [&] { return octave == 1 ? 0 : octave + dice.Below(octave); };
    for (int draw = 0; draw < (kSlowBuild ? 1 : 6); ++draw) {
      const size_t room = dice.AnyScale(kSlowBuild ? 20000 : kLongTaps);
      Perform<TypeParam>(dice, DrawStage(dice, max_latency(), room));
    }
    const bool has_long_draw = kSlowBuild ? octave == 8192 : octave >= 16 && octave <= kLongTaps;
    if (has_long_draw)
      Perform<TypeParam>(dice, DrawStage(dice, max_latency(), kLongTaps + dice.Below(kLongTaps)));
  }
}

// The draws above leave out what takes gigabytes.
TEST(GeneratedConvolvers, AgreeAtTheFarEndsOfTheirRanges) {
  if (kSlowBuild || sizeof(size_t) < 8) GTEST_SKIP() << "too large for this build";
  Dice dice(1);
  constexpr size_t kMany = kMostChannels;
  for (const Stage& stage : std::vector<Stage>{
           {.max_latency = SIZE_MAX, .room = kMostTaps, .samples = kMostTaps * 5 / 4},
           {.max_latency = 0, .room = kMostTaps, .samples = 100000},
           {.max_latency = 1 << 20, .room = 1 << 23, .samples = 12 << 20, .replacements = 1},
           {.room = 100, .inputs = kMany, .outputs = kMany, .samples = 300, .replacements = 1},
           {.room = 70, .inputs = kMany, .responses = kMany, .is_matrix = true, .samples = 200},
           {.room = 70, .outputs = kMany, .responses = kMany, .is_matrix = true, .samples = 200}})
    Perform<float>(dice, stage);
}

}  // namespace

}  // namespace qft::test

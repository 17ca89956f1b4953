// The suites for whole jobs, such as a spectrogram or Welch's average, on a second of audio unless
// they say otherwise. The job_ suites set qft beside the rivals, and the option_ suites beside
// itself without the option. The time of planning is measured here too.

#include "job.h"
#include "loops.h"
#include "race.h"

namespace qft::bench {

namespace {

using Lengths = std::vector<size_t>;
using Others = std::function<Contenders(const Job&)>;

void AddSuite(const std::string& suite, Job job, const Others& others,
              const Lengths& lengths = {256, 400, 480, 1024, 2048}) {
  // With no length, the job is one short call: about 16,384 values, in at least 16 frames.
  const bool short_call = job.length == 0;
  for (const size_t n : lengths) {
    job.n = n;
    if (short_call) job.length = n + (std::max<size_t>(16384 / n, 16) - 1) * job.Hop();
    AddRace(suite + "/" + std::to_string(n), job.channels * job.Frames(), [=] {
      Contenders contenders =
          ReleaseFolder() != nullptr ? Contenders{Ours("release", job, Release())} : others(job);
      contenders.insert(contenders.begin(), Ours("qft", job));
      return contenders;
    });
  }
}

Contenders Rivals(const Job& job) { return Theirs(job); }

// The same job without its option.
Contenders Plain(Job job) {
  job.detrend = QFT_DETREND_NONE;
  job.interleaved = false;
  if (job.task == Task::kInverseStft) job.task = Task::kStft;
  return {Ours("plain", job)};
}

// With a stereo response of n / 500 seconds.
Contender Convolution(const Library& library, size_t n) {
  constexpr size_t kSamples = 48000;
  const std::vector<float> response = test::Noise<float>(96 * n, 2);
  const Options options{.isa = RaceIsa()};
  qft_convolver* raw = nullptr;
  detail::CheckCall(QFT_IN(library, qft_convolver_create)(&raw, QFT_F32, 2, response.data(),
                                                          response.size(), nullptr, &options));
  const std::shared_ptr<qft_convolver> convolver(raw, QFT_IN(library, qft_convolver_destroy));
  const auto run = [convolver, in = test::Noise<float>(2 * kSamples, 1),
                    out = Malloc<float>(2 * kSamples),
                    process = QFT_IN(library, qft_convolver_process_interleaved)] {
    for (size_t at = 0; at < in.size(); at += 2 * kStreamBlock)
      detail::CheckCall(process(convolver.get(), &in[at], out.get() + at, kStreamBlock));
  };
  return {.name = library.name, .run = run};
}

Contender Planning(const Library& library, size_t n) {
  const auto create = QFT_IN(library, qft_plan_create);
  const auto destroy = QFT_IN(library, qft_plan_destroy);
  const auto run = [=] {
    qft_plan* plan = nullptr;
    detail::CheckCall(create(&plan, QFT_R2C, QFT_F32, n, nullptr));
    destroy(plan);
  };
  return {.name = library.name, .run = run};
}

// These are timed alone or beside the release. The tests check their values.
void AddAlone(const std::string& suite, Contender (*make)(const Library&, size_t),
              const Lengths& lengths) {
  for (const size_t n : lengths) {
    AddRace(suite + "/" + std::to_string(n), 1, [=] {
      Contenders contenders{make({}, n)};
      if (ReleaseFolder() != nullptr) contenders.push_back(make(Release(), n));
      return contenders;
    });
  }
}

bool AddJobSuites() noexcept {
  AddSuite("spectrogram", {.length = 0}, Rivals, {16, 32, 64, 128, 256, 512, 1024, 2048, 4096});
  AddSuite("spectrogram_long", {.length = 1 << 20}, Rivals, {256, 512, 1024, 2048, 4096});
  const std::pair<const char*, Job> options[] = {
      {"mean", {.detrend = QFT_DETREND_CONSTANT}},
      {"line", {.detrend = QFT_DETREND_LINEAR}},
      {"stereo", {.channels = 2, .interleaved = true}},
      {"stereo_no_overlap", {.channels = 2, .interleaved = true, .overlap = 1}},
      {"six_channels", {.channels = 6, .interleaved = true}},
      {"inverse_stft", {.task = Task::kInverseStft}}};
  for (const auto& [name, job] : options) {
    AddSuite(std::string("job_") + name, job, Rivals);
    AddSuite(std::string("option_") + name, job, Plain);
  }
  AddSuite("job_spectrogram", {}, Rivals);
  AddSuite("job_welch", {.task = Task::kWelch, .detrend = QFT_DETREND_CONSTANT, .overlap = 2},
           Rivals);
  AddSuite("job_stft", {.task = Task::kStft}, Rivals);
  AddSuite("job_stream", {.task = Task::kStream, .channels = 2, .interleaved = true}, Rivals);
  AddAlone("stereo_convolver", Convolution, {64, 400, 1024, 4096});
  AddAlone("planning", Planning, {4096, 55440, 59049, 65521, 65534, 65536});
  return true;
}

const bool kAddedJobs = AddJobSuites();

}  // namespace

}  // namespace qft::bench

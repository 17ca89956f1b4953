// Whole jobs on a second of stereo audio, and planning. They are timed alone or beside the
// release. The tests check their values.

#include "library.h"
#include "race.h"

namespace qft::bench {

namespace {

constexpr size_t kSamples = 48000;
constexpr size_t kBlock = 128;

using Job = std::function<void()>;

struct Memory {
  std::shared_ptr<float[]> in = Allocate<float>(kRoom), out = Allocate<float>(kRoom),
                           workspace = Allocate<float>(kRoom);

  Memory() { std::ranges::copy(test::Noise<float>(kRoom, 1), in.get()); }

  static constexpr size_t kRoom = 20 * kSamples;
};

// Calls create(&object, arguments...), and owns the result.
template <class Object, class Create, class... Arguments>
std::shared_ptr<Object> Make(void (*destroy)(Object*), Create create,
                             const Arguments&... arguments) {
  Object* object = nullptr;
  detail::CheckCall(create(&object, arguments...));
  return {object, destroy};
}
#define QFT_MAKE(object, ...)                                                                     \
  Make(QFT_IN(library, object##_destroy), QFT_IN(library, object##_create), QFT_F32, __VA_ARGS__, \
       nullptr)

template <bool kWelch, qft_detrend kDetrend, bool kInterleaved>
Job Spectra(const Library& library, size_t n) {
  const SpectrumOptions options{
      .kind = QFT_SPECTRUM_DB, .scaling = QFT_SCALING_DENSITY, .detrend = kDetrend};
  return [spectrum = QFT_MAKE(qft_spectrum, n, &options), memory = Memory(),
          run =
              kWelch ? QFT_IN(library, qft_spectrum_welch) : QFT_IN(library, qft_spectrum_frames)] {
    const qft_signal signal{memory.in.get(), kSamples, 2, kInterleaved ? Layout{2, 1} : Layout{}};
    detail::CheckCall(run(spectrum.get(), &signal, memory.out.get(), memory.workspace.get()));
  };
}

Job InverseStft(const Library& library, size_t n) {
  const SpectrumOptions options{.padding = QFT_PAD_ZEROS, .cover_end = 1};
  return [istft = QFT_MAKE(qft_istft, n, &options), memory = Memory(),
          run = QFT_IN(library, qft_istft_execute)] {
    detail::CheckCall(run(istft.get(), memory.in.get(), memory.out.get(), kSamples, 2, {},
                          memory.workspace.get()));
  };
}

// Calls process(in, out) on each interleaved block.
template <class Process>
Job Blocks(Process process) {
  return [process, memory = Memory()] {
    for (size_t at = 0; at < 2 * kSamples; at += 2 * kBlock)
      detail::CheckCall(process(memory.in.get() + at, memory.out.get() + at));
  };
}

Job Stream(const Library& library, size_t n) {
  return Blocks(
      [stream = QFT_MAKE(qft_stft_stream, 2U, n, nullptr),
       run = QFT_IN(library, qft_stft_stream_process_interleaved)](const float* in, float* out) {
        return run(stream.get(), in, out, kBlock, nullptr, nullptr);
      });
}

// With a response of n / 500 seconds.
Job Convolution(const Library& library, size_t n) {
  const std::vector<float> response = test::Noise<float>(96 * n, 2);
  return Blocks([convolver = QFT_MAKE(qft_convolver, 2U, response.data(), response.size(), nullptr),
                 run = QFT_IN(library, qft_convolver_process_interleaved)](
                    const float* in, float* out) { return run(convolver.get(), in, out, kBlock); });
}

Job Planning(const Library& library, size_t n) {
  return
      [=, create = QFT_IN(library, qft_plan_create), destroy = QFT_IN(library, qft_plan_destroy)] {
        Make(destroy, create, QFT_R2C, QFT_F32, n, nullptr);
      };
}

void Add(const std::string& suite, Job (*job)(const Library&, size_t),
         std::initializer_list<size_t> lengths = {64, 400, 1024, 4096}) {
  for (const size_t n : lengths) {
    AddRace(suite + "/" + std::to_string(n), 1, [=] {
      Contenders contenders{{"qft", job({}, n), {}}};
      if (ReleaseFolder() != nullptr) contenders.push_back({"release", job(Release(), n), {}});
      return contenders;
    });
  }
}

bool AddJobSuites() noexcept {
  Add("job_stereo", Spectra<false, QFT_DETREND_NONE, true>);
  Add("job_welch", Spectra<true, QFT_DETREND_NONE, false>);
  Add("job_detrended", Spectra<true, QFT_DETREND_CONSTANT, false>);
  Add("job_istft", InverseStft);
  Add("job_stream", Stream);
  Add("job_convolver", Convolution);
  Add("planning", Planning, {4096, 55440, 59049, 65521, 65534, 65536});
  return true;
}

const bool kAdded = AddJobSuites();

}  // namespace

}  // namespace qft::bench

// For scripts/model.py, which runs this under an emulator: one warm call of each contender in a
// suite at the given length, between two calls of a marker. It prints their names, and the rows or
// frames in a call.

#include <cstdio>
#include <cstdlib>

#include "job.h"
#include "rival.h"

namespace qft::bench {

namespace {

// Eight for each of NEON's lanes. The emulator lists every instruction, so more would take long.
constexpr size_t kFrames = 32;

// The contenders of a suite, and the rows or frames that each takes in a call.
std::pair<Contenders, size_t> RaceOf(const std::string& suite, size_t n) {
  if (suite == "r2c" || suite == "audio") {
    const Workload work{.n = n, .count = std::max<size_t>(4096 / n, 1)};
    Contenders contenders = Theirs(work);
    contenders.insert(contenders.begin(), Ours("qft", work));
    return {contenders, work.count};
  }
  Job job{.n = n};
  if (suite == "job_welch") {
    job = {.task = Task::kWelch, .detrend = QFT_DETREND_CONSTANT, .overlap = 2, .n = n};
  } else if (suite == "log_mel") {
    job.task = Task::kLogMel;
  } else if (suite != "job_spectrogram") {
    throw std::invalid_argument("there is no suite " + suite + " to trace");
  }
  job.length = n + (kFrames - 1) * job.Hop();
  return {BesideOthers(job), kFrames};
}

// FFTW chooses its code by timing it, and MKL by the processor's maker. Under an emulator, neither
// runs what it would on a real machine, and FFTW's trials alone fill gigabytes of the listing.
bool IsMisledByEmulator(const Rival& rival) { return rival.name == "fftw" || rival.name == "mkl"; }

}  // namespace

}  // namespace qft::bench

extern "C" [[gnu::noinline]] void TraceMarker() { asm volatile(""); }

int main(int argc, char** argv) try {
  using namespace qft::bench;
  if (argc != 3) throw std::invalid_argument("usage: qft_trace SUITE N");
  std::erase_if(Rivals(), IsMisledByEmulator);
  const auto [contenders, count] = RaceOf(argv[1], std::stoul(argv[2]));
  for (const Contender& contender : contenders) {
    contender.run();
    TraceMarker();
    contender.run();
    TraceMarker();
    if (std::getenv("QFT_TRACE_CHECK") != nullptr && !(contender.error() <= 64))
      throw std::runtime_error(contender.name + " is wrong");
    std::printf("%s %zu\n", contender.name.c_str(), count);
  }
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}

// The benchmark's suites. Each case is named SUITE/N; scripts/benchmark.py makes tables of them.

#include <benchmark/benchmark.h>

#include <bit>
#include <cstring>
#include <numeric>

#include "loops.h"
#include "race.h"
#include "rival.h"

namespace qft::bench {
namespace {

std::vector<size_t> PowersOfTwo(size_t first, size_t last) {
  std::vector<size_t> lengths;
  for (size_t n = first; n <= last; n *= 2) lengths.push_back(n);
  return lengths;
}

std::vector<size_t> EveryLength(size_t first, size_t last) {
  std::vector<size_t> lengths(last + 1 - first);
  std::iota(lengths.begin(), lengths.end(), first);
  return lengths;
}

// About 16,384 values a call, in at least 16 rows.
size_t InCache(size_t n) { return std::max<size_t>(16384 / n, 16); }

using Count = std::function<size_t(size_t n)>;
using Extra = std::function<Contenders(const Workload&)>;

Count Always(size_t count) {
  return [count](size_t /*n*/) { return count; };
}

// qft against others(work) at each length.
void AddSuite(const std::string& suite, Workload work, const std::vector<size_t>& lengths,
              const Count& count = InCache, const Extra& others = Theirs, double error_limit = 64) {
  for (const size_t n : lengths) {
    work.n = n;
    work.count = count(n);
    AddRace(
        suite + "/" + std::to_string(n), work.count,
        [=] {
          Contenders contenders = ReleaseFolder() != nullptr
                                      ? Contenders{Ours("release", work, Release())}
                                      : others(work);
          contenders.insert(contenders.begin(), Ours("qft", work));
          return contenders;
        },
        error_limit);
  }
}

Contender Memcpy(const Workload& work) {
  const size_t bytes = work.n * work.count * sizeof(float);
  const auto run = [bytes, from = Allocate<char>(bytes), to = Allocate<char>(bytes)] {
    std::memcpy(to.get(), from.get(), bytes);
  };
  return {.name = "memcpy", .run = run};
}

Contenders TheirsAndMemcpy(const Workload& work) {
  Contenders contenders = Theirs(work);
  contenders.push_back(Memcpy(work));
  return contenders;
}

// Two limits of the machine: the QFT's additions at the processor's peak rate, with every product
// fused into one of them, and a copy of the input.
Contenders Limits(const Workload& work) {
  const auto log2_n = static_cast<size_t>(std::countr_zero(work.n));
  const size_t per_signal = 3 * work.n * log2_n / 2 - 5 * work.n / 2 + 4;
  const size_t additions = per_signal * work.count;
  return {{.name = "arithmetic", .run = [additions] { PeakArithmetic(additions); }}, Memcpy(work)};
}

Contenders OneThread(Workload work) {
  work.options.threads = 1;
  return {Ours("one_thread", work)};
}

// The same algorithm with each other memory mode that it has.
Contenders OtherMemoryModes(Workload work) {
  if (work.options.algorithm != QFT_ALGORITHM_IMPROVED) {
    work.options.memory = QFT_MEMORY_NO_TABLE;
    return {Ours("no_table", work)};
  }
  work.options.memory = QFT_MEMORY_IN_PLACE;
  const Contender natural = Ours("natural", work);
  work.options.memory = QFT_MEMORY_IN_PLACE_SCRAMBLED;
  return {natural, Ours("scrambled", work)};
}

Contenders Nobody(const Workload& /*work*/) { return {}; }

void AddPaperSuites() {
  for (const qft_algorithm algorithm :
       {QFT_ALGORITHM_AM1, QFT_ALGORITHM_AM2, QFT_ALGORITHM_AM3, QFT_ALGORITHM_AM4}) {
    AddSuite(qft_algorithm_name(algorithm),
             {.shape = Shape::kChannels, .options = {.algorithm = algorithm}},
             PowersOfTwo(16, 1024), InCache, FftwOnTheSameLayout);
  }
  const std::vector<size_t> some = {64, 1024, 16384};
  AddSuite("no_table", {.options = {.algorithm = QFT_ALGORITHM_AM1}}, some, InCache,
           OtherMemoryModes, 128);
  AddSuite("in_place", {.kind = QFT_C2C_FORWARD, .options = {.algorithm = QFT_ALGORITHM_IMPROVED}},
           some, InCache, OtherMemoryModes, 128);
  if (ReleaseFolder() != nullptr) {
    AddSuite("no_table_mode",
             {.options = {.algorithm = QFT_ALGORITHM_AM1, .memory = QFT_MEMORY_NO_TABLE}}, some,
             InCache, Nobody, 128);
    AddSuite("in_place_mode",
             {.kind = QFT_C2C_FORWARD,
              .options = {.algorithm = QFT_ALGORITHM_IMPROVED, .memory = QFT_MEMORY_IN_PLACE}},
             some, InCache, Nobody, 128);
  }
  // av_tx's headroom costs it log2 N bits.
  AddSuite("q31_c2c", {.kind = QFT_C2C_FORWARD, .precision = QFT_Q31}, {64, 256, 1024, 4096},
           InCache, Theirs, 1 << 16);
  AddSuite("q31_r2c", {.precision = QFT_Q31}, {64, 256, 1024, 4096}, InCache, Theirs, 1 << 16);
  AddSuite("q15_r2c", {.precision = QFT_Q15}, {64, 256, 1024, 4096}, InCache, Nobody);
}

Contenders FullTransform(Workload work) {
  work.options = {};
  return {Ours("full", work)};
}

void AddOtherLengthSuites() {
  AddSuite("audio", {}, {120, 240, 400, 480, 960, 1000, 1920, 4800});
  AddSuite("audio_c2r", {.kind = QFT_C2R}, {120, 240, 400, 480, 960, 1000, 1920, 4800});
  const std::vector<size_t> sevens = {441, 882, 1764, 2205, 4410, 44100};
  AddSuite("sevens", {}, sevens);
  AddSuite("sevens_lone", {}, sevens, Always(1));
  AddSuite("smooth", {}, {18, 45, 70, 105, 147, 350, 630, 3000});
  AddSuite("primes", {}, {3, 5, 7, 11, 13, 17, 31, 53, 73, 97});
  AddSuite("large_primes", {}, {131, 257, 1009, 4099, 65537});
  AddSuite("large_primes_c2c", {.kind = QFT_C2C_FORWARD}, {131, 257, 1009, 4099, 65537});
  AddSuite("dct2", {.kind = QFT_DCT2}, PowersOfTwo(8, 2048));
  AddSuite("dct4", {.kind = QFT_DCT4}, PowersOfTwo(8, 2048));
  AddSuite("mdct", {.kind = QFT_MDCT}, {256, 960, 2048});
  AddSuite("bins_8", {.options = {.first_bin = 100, .bin_count = 8}}, {256, 1024, 4096}, InCache,
           FullTransform);
  AddSuite("bins_64", {.options = {.first_bin = 50, .bin_count = 64}}, {256, 1024, 4096}, InCache,
           FullTransform);
  AddSuite("bins_120", {.options = {.first_bin = 3, .bin_count = 120}}, {256, 1024, 4096}, InCache,
           FullTransform);
  AddSuite("bins_200_c2c", {.kind = QFT_C2C_FORWARD, .options = {.first_bin = 3, .bin_count = 200}},
           {256, 1024, 4096}, InCache, FullTransform);
  AddSuite("samples_250_c2c", {.kind = QFT_C2C_FORWARD, .options = {.input_length = 250}},
           {256, 1024, 4096}, InCache, FullTransform);
  AddSuite("samples_64", {.options = {.input_length = 64}}, {256, 1024, 4096}, InCache,
           FullTransform);
  AddSuite("samples_32_c2c", {.kind = QFT_C2C_FORWARD, .options = {.input_length = 32}},
           {256, 1024, 4096}, InCache, FullTransform);
  AddSuite("samples_250", {.options = {.input_length = 250}}, {256, 1024, 4096}, InCache,
           FullTransform);
}

void AddShortCallSuites() {
  for (const qft_kind kind : {QFT_R2C, QFT_C2C_FORWARD}) {
    const std::string name = kind == QFT_R2C ? "_r2c" : "_c2c";
    AddSuite("checked" + name, {.kind = kind}, PowersOfTwo(8, 128), Always(1));
    AddSuite("prepared" + name, {.kind = kind, .prepared = true}, PowersOfTwo(8, 128), Always(1));
    const std::vector<size_t> any = {12,  16,  45,   64,   100,  120,  254,
                                     441, 882, 1000, 1009, 4410, 44100};
    AddSuite("lone" + name, {.kind = kind}, any, Always(1));
    AddSuite("every" + name, {.kind = kind}, EveryLength(2, 256), Always(1));
    AddSuite("every_batch" + name, {.kind = kind}, EveryLength(2, 256));
  }
}

void AddLongSuites() {
  AddSuite("long", {}, PowersOfTwo(1 << 17, 1 << 22), Always(1));
  AddSuite("long_c2c", {.kind = QFT_C2C_FORWARD}, PowersOfTwo(1 << 13, 1 << 22), Always(1));
  const std::vector<size_t> shared = {1 << 18, 1 << 19, 1 << 20, 1594323,
                                      2000000, 1048583, 1 << 22};
  for (const qft_kind kind : {QFT_R2C, QFT_C2R, QFT_C2C_FORWARD}) {
    AddSuite(std::string("scaling_long_") + qft_kind_name(kind),
             {.kind = kind, .options = {.threads = 2}}, shared, Always(1), OneThread);
  }
}

Contenders InterleavedBins(Workload work) {
  work.options.split_complex = 0;
  return {Ours("interleaved", work)};
}

void AddSuites() {
  const std::vector<size_t> usual = PowersOfTwo(16, 4096);
  AddSuite("r2c", {}, usual);
  AddSuite("limits", {}, usual, InCache, Limits);
  AddSuite("c2r", {.kind = QFT_C2R}, usual);
  if (ReleaseFolder() == nullptr) {
    AddSuite("packed_r2c", {.packed = true}, usual);
    AddSuite("packed_c2r", {.kind = QFT_C2R, .packed = true}, usual);
  }
  AddSuite("c2c", {.kind = QFT_C2C_FORWARD}, usual);
  AddSuite("r2c_double", {.precision = QFT_F64}, usual);
  AddSuite("c2c_double", {.kind = QFT_C2C_FORWARD, .precision = QFT_F64}, PowersOfTwo(64, 4096));
  for (const size_t channels : {2U, 6U, 10U, 16U, 64U}) {
    AddSuite("channels_" + std::to_string(channels), {.shape = Shape::kChannels},
             PowersOfTwo(32, 2048), Always(channels));
    AddSuite("split_" + std::to_string(channels),
             {.shape = Shape::kChannels, .options = {.split_complex = 1}}, {32, 256, 1024},
             Always(channels), InterleavedBins);
  }
  for (const size_t signals : {1U, 2U, 8U}) {
    AddSuite("few_" + std::to_string(signals), {}, PowersOfTwo(128, 65536), Always(signals));
    AddSuite("few_short_" + std::to_string(signals), {}, PowersOfTwo(16, 64), Always(signals));
  }
  AddSuite(
      "memory", {}, usual, [](size_t n) { return (size_t{16} << 20) / n; }, TheirsAndMemcpy);

  const Workload threaded{.options = {.threads = 2}};
  const Count large = [](size_t n) { return (size_t{512} << 10) / n; };
  AddSuite("two_threads", threaded, {16, 64, 256, 1024, 4096}, large);
  AddSuite("one_thread", {}, {16, 64, 256, 1024, 4096}, large);
  AddSuite("scaling_large", threaded, usual, large, OneThread);
  AddSuite("scaling_small", threaded, usual, Always(4), OneThread);
}

}  // namespace
}  // namespace qft::bench

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  const qft_isa isa =
      qft::bench::RaceIsa() != QFT_ISA_AUTO ? qft::bench::RaceIsa() : qft::AvailableIsas().front();
  benchmark::AddCustomContext("version_qft", std::string(qft_version()) + " " + qft_isa_name(isa) +
                                                 ", compiler " __VERSION__);
  for (const auto& rival : qft::bench::Rivals())
    benchmark::AddCustomContext("version_" + rival.name, rival.version);
  qft::bench::AddSuites();
  qft::bench::AddShortCallSuites();
  qft::bench::AddLongSuites();
  qft::bench::AddPaperSuites();
  qft::bench::AddOtherLengthSuites();
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
  return qft::bench::AnyRaceFailed() ? 1 : 0;
}

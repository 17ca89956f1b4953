// For scripts/model.py, which runs this under an emulator: one warm r2c call of each contender at
// the given length, between two calls of a marker. It prints their names, and the rows in a call.

#include <cstdio>
#include <cstdlib>

#include "rival.h"

extern "C" [[gnu::noinline]] void TraceMarker() { asm volatile(""); }

int main(int argc, char** argv) try {
  using namespace qft::bench;
  if (argc != 2) throw std::invalid_argument("usage: qft_trace N");
  const size_t n = std::stoul(argv[1]);
  const Workload work{.n = n, .count = std::max<size_t>(4096 / n, 1)};
  Contenders contenders = Theirs(work);
  contenders.insert(contenders.begin(), Ours("qft", work));
  for (const Contender& contender : contenders) {
    contender.run();
    TraceMarker();
    contender.run();
    TraceMarker();
    if (std::getenv("QFT_TRACE_CHECK") != nullptr && !(contender.error() <= 64))
      throw std::runtime_error(contender.name + " is wrong");
    std::printf("%s %zu\n", contender.name.c_str(), work.count);
  }
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}

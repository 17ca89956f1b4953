#include "base/system/processor.h"

#include <array>
#include <cstdint>

#include "base/system/compiler.h"

#if QFT_X86 && defined(_MSC_VER)
#include <intrin.h>
#elif QFT_X86
#include <cpuid.h>
#elif QFT_ARM32 && defined(__linux__)
#include <sys/auxv.h>
#endif

namespace qft::internal {

namespace {

// Whether the word has all of those bits.
template <class Word, class... Bits>
bool Has(Word word, Bits... bits) {
  return (((word >> bits & 1) != 0) && ...);
}

#if QFT_X86

// eax, ebx, ecx and edx
std::array<int, 4> Cpuid(int leaf) {
  std::array<int, 4> words{};
#ifdef _MSC_VER
  __cpuidex(words.data(), leaf, 0);
#else
  __cpuid_count(leaf, 0, words[0], words[1], words[2], words[3]);
#endif
  return words;
}

uint64_t SavedRegisters() {
#if defined(__GNUC__) || defined(__clang__)
  uint32_t low = 0;
  asm volatile("xgetbv" : "=a"(low) : "c"(0) : "edx");
  return low;
#else
  return _xgetbv(0);
#endif
}

Processor Identify() {
  const std::array<int, 4> maker = Cpuid(0);
  const int basic = Cpuid(1)[2];
  const int extended = maker[0] >= 7 ? Cpuid(7)[1] : 0;
  const uint64_t saved = Has(basic, 27) ? SavedRegisters() : 0;
  const bool sse4 = Has(basic, 9, 19, 20);  // SSSE3, SSE4.1, SSE4.2
  const bool avx2 =
      sse4 && Has(saved, 1, 2) && Has(basic, 12, 28) && Has(extended, 3, 5, 8);  // FMA, BMI, BMI2
  const bool avx512 =
      avx2 && Has(saved, 5, 6, 7) && Has(extended, 16, 17, 28, 30, 31);  // F, DQ, CD, BW, VL
  return {.sse4 = sse4, .avx2 = avx2, .avx512 = avx512, .intel = maker[1] == 0x756E6547};  // Genu
}

#elif QFT_ARM32 && defined(__linux__)

Processor Identify() { return {.neon = Has(getauxval(AT_HWCAP), 12, 16)}; }  // NEON, VFPv4

#else

Processor Identify() { return {.neon = true}; }  // wherever its kernels compile

#endif

}  // namespace

const Processor& ThisProcessor() {
  static const Processor kProcessor = Identify();
  return kProcessor;
}

}  // namespace qft::internal

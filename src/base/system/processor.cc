// Finds out which of our instruction sets this processor can run. On x86 that takes two answers:
// CPUID tells what the processor has, and the operating system must also save the wider registers
// when it switches threads. On 32-bit Arm, Linux lists the features. 64-bit Arm always has NEON.

#include "base/system/processor.h"

#include <array>
#include <cstddef>
#include <cstdint>

#include "base/system/compiler.h"

#if QFT_X86 && defined(_MSC_VER)
#include <intrin.h>
#elif QFT_X86
#include <cpuid.h>
#elif QFT_ARM32 && defined(__linux__)
#include <sys/auxv.h>
#endif

#if QFT_X86 && defined(__APPLE__)
#include <sys/sysctl.h>
#include <sys/utsname.h>

#include <cstdlib>
#endif

namespace qft::internal {

namespace {

// Whether the word has all of the bits with those numbers.
template <class Word, class... Bits>
bool Has(Word word, Bits... bits) {
  return (((word >> bits & 1) != 0) && ...);
}

#if QFT_X86

// Bits of ECX in CPUID's leaf 1.
constexpr int kSsse3Bit = 9, kFmaBit = 12, kSse41Bit = 19, kSse42Bit = 20, kXgetbvBit = 27,
              kAvxBit = 28;
// Bits of EBX in its leaf 7.
constexpr int kBmi1Bit = 3, kAvx2Bit = 5, kBmi2Bit = 8, kAvx512FBit = 16, kAvx512DqBit = 17,
              kAvx512CdBit = 28, kAvx512BwBit = 30, kAvx512VlBit = 31;
// Bits of the register XCR0, each for registers that the system saves.
constexpr int kXmmBit = 1, kYmmBit = 2;
[[maybe_unused]] constexpr int kMasksBit = 5, kZmmUpperHalvesBit = 6, kZmm16To31Bit = 7;

// "Genu", with which "GenuineIntel" starts.
constexpr int kIntelInEbx = 0x756E6547;

struct CpuidLeaf {
  int eax, ebx, ecx;
};

CpuidLeaf Cpuid(int leaf) {
  std::array<int, 4> words{};
#ifdef _MSC_VER
  __cpuidex(words.data(), leaf, 0);
#else
  __cpuid_count(leaf, 0, words[0], words[1], words[2], words[3]);
#endif
  return {.eax = words[0], .ebx = words[1], .ecx = words[2]};
}

uint64_t ReadXcr0() {
#if defined(__GNUC__) || defined(__clang__)
  uint32_t low = 0;
  asm volatile("xgetbv" : "=a"(low) : "c"(0) : "edx");
  return low;
#else
  return _xgetbv(0);
#endif
}

#ifdef __APPLE__

// Before Darwin 21.3, which is macOS 12.2, a return from a signal could spoil the mask registers.
bool KernelKeepsMasks() {
  utsname names{};
  if (uname(&names) != 0) return false;
  char* rest = nullptr;
  const long major = std::strtol(names.release, &rest, 10);
  const long minor = *rest == '.' ? std::strtol(rest + 1, nullptr, 10) : 0;
  return major > 21 || (major == 21 && minor >= 3);
}

// macOS sets a thread's bits in XCR0 only at its first AVX-512 instruction, so the kernel is asked.
bool SystemSavesAvx512(uint64_t /*xcr0*/) {
  int supported = 0;
  size_t bytes = sizeof(supported);
  return sysctlbyname("hw.optional.avx512f", &supported, &bytes, nullptr, 0) == 0 &&
         supported != 0 && KernelKeepsMasks();
}

#else

bool SystemSavesAvx512(uint64_t xcr0) {
  return Has(xcr0, kMasksBit, kZmmUpperHalvesBit, kZmm16To31Bit);
}

#endif

Processor Identify() {
  const CpuidLeaf maker = Cpuid(0);
  const int highest_leaf = maker.eax;
  const int basic = Cpuid(1).ecx;
  const int extended = highest_leaf >= 7 ? Cpuid(7).ebx : 0;
  const uint64_t xcr0 = Has(basic, kXgetbvBit) ? ReadXcr0() : 0;
  const bool sse4 = Has(basic, kSsse3Bit, kSse41Bit, kSse42Bit);
  const bool avx2 = sse4 && Has(xcr0, kXmmBit, kYmmBit) && Has(basic, kFmaBit, kAvxBit) &&
                    Has(extended, kBmi1Bit, kAvx2Bit, kBmi2Bit);
  const bool avx512 =
      avx2 && Has(extended, kAvx512FBit, kAvx512DqBit, kAvx512CdBit, kAvx512BwBit, kAvx512VlBit) &&
      SystemSavesAvx512(xcr0);
  return {.sse4 = sse4, .avx2 = avx2, .avx512 = avx512, .intel = maker.ebx == kIntelInEbx};
}

#elif QFT_ARM32 && defined(__linux__)

// Bits of the hardware capabilities that Linux hands to a program.
constexpr int kNeonBit = 12, kVfpv4Bit = 16;

Processor Identify() { return {.neon = Has(getauxval(AT_HWCAP), kNeonBit, kVfpv4Bit)}; }

#else

// Here the NEON kernels are built only if the compiler's flags promise that the processor has NEON.
Processor Identify() { return {.neon = true}; }

#endif

}  // namespace

const Processor& ThisProcessor() {
  static const Processor kProcessor = Identify();
  return kProcessor;
}

}  // namespace qft::internal

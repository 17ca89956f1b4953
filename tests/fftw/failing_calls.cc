// The stand-ins for the C library's write, close, fsync and rename.

#include "fftw/failing_calls.h"

#include <dlfcn.h>
#include <sys/types.h>

#include <cerrno>
#include <cstddef>

namespace qft::test {

namespace {

constexpr size_t kBytesPerWrite = 40;

Failure* living_failure = nullptr;

bool Fails(SystemCall call) { return living_failure != nullptr && living_failure->Strikes(call); }

template <class Result, class... Arguments>
Result CallLibrary(const char* name, Arguments... arguments) {
  return reinterpret_cast<Result (*)(Arguments...)>(dlsym(RTLD_NEXT, name))(arguments...);
}

}  // namespace

Failure::Failure(const Settings& settings) : settings_(settings) { living_failure = this; }

Failure::~Failure() { living_failure = nullptr; }

bool Failure::Strikes(SystemCall call) {
  if (call != settings_.call) return false;
  const int index = calls_++;
  const bool strikes = settings_.lasts ? index >= settings_.index : index == settings_.index;
  if (strikes) errno = settings_.error;
  return strikes;
}

// The functions' names are the C library's, whose parameters have reserved names.
// NOLINTBEGIN(readability-identifier-naming,readability-inconsistent-declaration-parameter-name)
extern "C" {

ssize_t write(int descriptor, const void* bytes, size_t count) {
  if (Fails(SystemCall::kWrite)) return -1;
  if (living_failure != nullptr && count > kBytesPerWrite) count = kBytesPerWrite;
  return CallLibrary<ssize_t>("write", descriptor, bytes, count);
}

// As in Linux, a close that fails has still released its descriptor.
int close(int descriptor) {
  const int result = CallLibrary<int>("close", descriptor);
  return Fails(SystemCall::kClose) ? -1 : result;
}

int fsync(int descriptor) {
  return Fails(SystemCall::kSync) ? -1 : CallLibrary<int>("fsync", descriptor);
}

int rename(const char* from, const char* to) {
  return Fails(SystemCall::kRename) ? -1 : CallLibrary<int>("rename", from, to);
}

}  // extern "C"
// NOLINTEND(readability-identifier-naming,readability-inconsistent-declaration-parameter-name)

}  // namespace qft::test

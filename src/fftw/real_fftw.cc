// Searches the loaded libraries through the ELF loader. Other systems have no preloading of this
// kind, so there no FFTW is ever found.

#include "fftw/real_fftw.h"

#include <cstdio>
#include <cstdlib>

#if defined(__ELF__)

#include <dlfcn.h>
#include <link.h>

#include <algorithm>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace qft::fftw {

namespace {

bool Holds(const dl_phdr_info& library, const void* address) {
  const auto holds_address = [&](const auto& segment) {
    const uintptr_t start = library.dlpi_addr + segment.p_vaddr;
    // An address before the start wraps round to a vast offset.
    const uintptr_t offset = reinterpret_cast<uintptr_t>(address) - start;
    return segment.p_type == PT_LOAD && offset < segment.p_memsz;
  };
  return std::ranges::any_of(std::span(library.dlpi_phdr, library.dlpi_phnum), holds_address);
}

bool HasFftwsName(std::string_view path) {
  const size_t slash = path.rfind('/');
  return slash != std::string_view::npos && path.substr(slash).starts_with("/libfftw3");
}

// The loaded libraries with FFTW's name: the one that holds the address, or all if that is null.
std::vector<std::string> FftwLibraries(const void* address) {
  struct Search {
    const void* address;
    std::vector<std::string> paths;
  };
  const auto visit = [](dl_phdr_info* library, size_t /*size*/, void* data) {
    Search& search = *static_cast<Search*>(data);
    if (HasFftwsName(library->dlpi_name) &&
        (search.address == nullptr || Holds(*library, search.address)))
      search.paths.emplace_back(library->dlpi_name);
    return 0;
  };
  Search search = {.address = address, .paths = {}};
  dl_iterate_phdr(visit, &search);
  return search.paths;
}

// The drop-in may itself have been loaded under FFTW's name, but only a real FFTW has the planner's
// inner functions. A library that answers is never closed, so that its function stays valid.
void* FindFunction(const char* name, const void* address) {
  const bool is_float = std::string_view(name).starts_with("fftwf");
  const char* const inner_name = is_float ? "fftwf_the_planner" : "fftw_the_planner";
  for (const std::string& path : FftwLibraries(address)) {
    void* const library = dlopen(path.c_str(), RTLD_LAZY | RTLD_NOLOAD);
    if (library == nullptr) continue;
    const bool is_real = dlsym(library, inner_name) != nullptr;
    void* const function = is_real ? dlsym(library, name) : nullptr;
    if (function != nullptr) return function;
    dlerror();  // This clears our error, which the program might take for one of its own.
    dlclose(library);
  }
  return nullptr;
}

}  // namespace

void* FunctionOfCaller(const char* name, const void* caller) { return FindFunction(name, caller); }
void* FunctionOfAnyFftw(const char* name) { return FindFunction(name, nullptr); }

}  // namespace qft::fftw

#else

void* qft::fftw::FunctionOfCaller(const char* /*name*/, const void* /*caller*/) { return nullptr; }
void* qft::fftw::FunctionOfAnyFftw(const char* /*name*/) { return nullptr; }

#endif

void* qft::fftw::FunctionForForeignPlan(const char* name) {
  if (void* const function = FunctionOfAnyFftw(name)) return function;
  std::fprintf(stderr,
               "qft-fftw3: %s was given a plan that is destroyed, or is another library's\n", name);
  std::abort();
}

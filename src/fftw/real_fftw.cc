#include "fftw/real_fftw.h"

#include <cstdio>
#include <cstdlib>

#if defined(__ELF__)

#include <dlfcn.h>
#include <link.h>

#include <algorithm>
#include <cstring>
#include <span>
#include <string>
#include <vector>

namespace qft::fftw {

namespace {

bool Holds(const dl_phdr_info& module, const void* address) {
  return std::ranges::any_of(
      std::span(module.dlpi_phdr, module.dlpi_phnum), [&](const auto& segment) {
        return segment.p_type == PT_LOAD &&
               reinterpret_cast<uintptr_t>(address) - module.dlpi_addr - segment.p_vaddr <
                   segment.p_memsz;
      });
}

// The loaded libraries with FFTW's name: the one that holds the address, or all if that is null.
std::vector<std::string> Libraries(const void* address) {
  struct Search {
    const void* address;
    std::vector<std::string> paths;
  } search{address, {}};
  const auto visit = [](dl_phdr_info* module, size_t /*size*/, void* data) {
    auto& [wanted, paths] = *static_cast<Search*>(data);
    const char* const slash = std::strrchr(module->dlpi_name, '/');
    if (slash != nullptr && std::strncmp(slash, "/libfftw3", 9) == 0 &&
        (wanted == nullptr || Holds(*module, wanted)))
      paths.emplace_back(module->dlpi_name);
    return 0;
  };
  dl_iterate_phdr(visit, &search);
  return search.paths;
}

// Only a real FFTW has the planner's own functions. A library that answers stays loaded.
void* Find(const char* name, const void* address) {
  const char* const inner = name[4] == 'f' ? "fftwf_the_planner" : "fftw_the_planner";
  for (const std::string& path : Libraries(address)) {
    void* const library = dlopen(path.c_str(), RTLD_LAZY | RTLD_NOLOAD);
    if (library == nullptr) continue;
    void* const function = dlsym(library, inner) != nullptr ? dlsym(library, name) : nullptr;
    if (function != nullptr) return function;
    dlerror();
    dlclose(library);
  }
  return nullptr;
}

}  // namespace

void* FunctionOfCaller(const char* name, const void* caller) { return Find(name, caller); }
void* FunctionOfAnyFftw(const char* name) { return Find(name, nullptr); }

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

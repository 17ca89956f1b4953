// Builds of qft that are timed in one process: the linked one, and others loaded apart from it.

#pragma once

#include <dlfcn.h>

#include <cstdlib>
#include <stdexcept>
#include <string>

namespace qft::bench {

struct Library {
  std::string name = "qft";
  void* handle = nullptr;  // null for the linked one

  static Library Load(const std::string& name, const std::string& path) {
    void* const handle = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL | RTLD_DEEPBIND);
    if (handle == nullptr) throw std::runtime_error(dlerror());
    return {name, handle};
  }

  template <class Function>
  Function* Find(Function* linked, const char* symbol) const {
    return handle != nullptr ? reinterpret_cast<Function*>(dlsym(handle, symbol)) : linked;
  }
};

#define QFT_IN(library, function) (library).Find(&(function), #function)

// If QFT_BENCH_RELEASE names a folder with the release's shared libraries, they replace all rivals.
inline const char* ReleaseFolder() { return std::getenv("QFT_BENCH_RELEASE"); }

inline Library Release(const std::string& file = "libqft.so") {
  return Library::Load("release", ReleaseFolder() + ("/" + file));
}

}  // namespace qft::bench

// The base of the objects that qft/_cache.py keeps, which must know how much memory they hold.

#pragma once

#include "base/table.h"
#include "threads.h"

namespace qft::python {

struct Cached {
  // Does what Make does, and counts the bytes of the tables that the new object holds.
  template <class Owner, class Create, class... Args>
  Owner MakeAndCount(Create create, const Args&... args) {
    const size_t before = internal::table_bytes_of_thread;
    auto made = Make<Owner>(create, args...);
    table_bytes = internal::table_bytes_of_thread - before;
    return made;
  }

  size_t table_bytes = 0;
};

}  // namespace qft::python

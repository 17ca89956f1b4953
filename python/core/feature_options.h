// The options of features cross over as a dict of `fields`, whose keys are the names of the fields
// of qft_feature_options. An enum is a number there, the window a text or an array, and any other
// array is None if it is absent.

#pragma once

#include "binding.h"

namespace qft::python {

// The options in a dict of fields. It holds their arrays in place for as long as it lives.
class HeldOptions {
 public:
  explicit HeldOptions(const nb::dict& fields);

  const FeatureOptions& Get() const { return options_; }

 private:
  Buffer window_, filterbank_, means_, deviations_;
  FeatureOptions options_;
};

}  // namespace qft::python

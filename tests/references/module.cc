// Hands the library's functions to library.py, for a static library exports none.

#include <map>
#include <string_view>

#include "qft/qft.h"

#define QFT_ENTRY(name) \
  { #name, reinterpret_cast < void*>(&qft_##name) }

extern "C" __attribute__((visibility("default"))) void* FunctionOf(const char* name) {
  const std::map<std::string_view, void*> functions = {
      QFT_ENTRY(last_error),
      QFT_ENTRY(spectrum_create),
      QFT_ENTRY(spectrum_create_iq),
      QFT_ENTRY(spectrum_destroy),
      QFT_ENTRY(spectrum_bins),
      QFT_ENTRY(spectrum_frequency),
      QFT_ENTRY(spectrum_frame_count),
      QFT_ENTRY(spectrum_workspace_bytes),
      QFT_ENTRY(spectrum_frames),
      QFT_ENTRY(spectrum_welch),
      QFT_ENTRY(spectrum_median_workspace_bytes),
      QFT_ENTRY(spectrum_welch_median),
      QFT_ENTRY(spectrum_cross_workspace_bytes),
      QFT_ENTRY(spectrum_cross),
  };
  return functions.at(name);
}

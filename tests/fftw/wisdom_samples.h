// Texts of wisdom that the tests import, and the ways in which the tests look at what is kept.

#pragma once

#include <fftw3.h>

#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>

namespace qft::test {

// The headers of two builds of FFTW in float, and of one in double.
inline const std::string kHeader = "(fftw-3.3.10 fftwf_wisdom #x1 #x2 #x3 #xf4\n";
inline const std::string kOtherBuild = "(fftw-3.3.8 fftwf_wisdom #x5 #x6 #x7 #x8\n";
inline const std::string kOtherPrecision = "(fftw-3.3.10 fftw_wisdom #x1 #x2 #x3 #x4\n";

inline const std::string kPlanA = "  (fftwf_solver_a 0 #x1040 #x1040 #x0 #xa1 #xa2 #xa3 #xa4)\n";
inline const std::string kPlanB = "  (fftwf_solver_b 12 #x1040 #x1040 #x0 #xb1 #xb2 #xb3 #xb4)\n";

inline std::string List(const std::string& header, const std::string& plans) {
  return header + plans + ")\n";
}

// A list as it is exported when another follows it.
inline std::string ListBeforeAnother(const std::string& header, const std::string& plans) {
  return header + plans + "\t)\n";
}

inline int Import(const std::string& text) { return fftwf_import_wisdom_from_string(text.c_str()); }

inline int ImportByCallback(std::istream& stream) {
  return fftwf_import_wisdom([](void* from) { return static_cast<std::istream*>(from)->get(); },
                             &stream);
}

inline std::string Export() {
  std::string text;
  fftwf_export_wisdom([](char c, void* to) { *static_cast<std::string*>(to) += c; }, &text);
  return text;
}

// Gives the wisdom one plan of qft's own.
inline void MakeAPlan() {
  float x[4] = {};
  fftwf_destroy_plan(fftwf_plan_r2r_1d(4, x, x, FFTW_DHT, FFTW_MEASURE));
}

inline std::string BytesOf(const std::filesystem::path& path) {
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return bytes.str();
}

inline void Save(const std::filesystem::path& path, const std::string& bytes) {
  std::ofstream(path, std::ios::binary) << bytes;
}

}  // namespace qft::test

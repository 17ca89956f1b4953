// Convolves raw floats with zita-convolver, which calls FFTW: RESPONSE_FILE < input > output.

#include <cstdio>

#include "rivals/zita.h"

int main(int argc, char** argv) try {
  std::FILE* const file = argc == 2 ? std::fopen(argv[1], "rb") : nullptr;
  if (file == nullptr) return 2;
  std::vector<float> response(size_t{1} << 20);
  response.resize(std::fread(response.data(), sizeof(float), response.size(), file));
  std::fclose(file);
  std::vector<float> block(128);
  qft::bench::Zita zita(1, 128, response);
  float* const channels[] = {block.data()};
  while (std::fread(block.data(), sizeof(float), block.size(), stdin) == block.size()) {
    zita.Process(channels, channels);
    std::fwrite(block.data(), sizeof(float), block.size(), stdout);
  }
  return 0;
} catch (const std::exception& error) {
  std::fputs(error.what(), stderr);
  return 1;
}

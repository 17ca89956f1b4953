// The spectrum of each colour of a picture.

#include <cstdio>
#include <qft/qft.hpp>

int main() try {
  const std::vector<float> pixels(size_t{48} * 64 * 3, 0.5F);

  // [plan]
  // 48 rows of 64 pixels of 3 colours, to 48 x 33 x 3 bins
  const qft::NdPlan<float, QFT_R2C> plan({48, 64, 3}, {.axes = {{0, 1}}}, {.threads = 0});
  std::vector<std::complex<float>> bins(plan.OutputSize());
  qft::Workspace workspace = plan.MakeWorkspace();
  const qft::Status status = plan.Execute(pixels, bins, workspace);
  // [plan]

  std::printf("%s", plan.Describe().c_str());
  return status == QFT_OK && bins.size() == 4752 && bins[2] == 1536.0F && bins[3] == 0.0F ? 0 : 1;
} catch (const qft::Error& error) {
  std::puts(error.what());
  return 1;
}

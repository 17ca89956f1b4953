// Adds up the products of a batch of frames: in the lanes as far as it fills them, and the rest as
// rows.

#include "spectra/cross_sums.h"

#include "base/parts.h"

namespace qft::internal {

namespace {

// The samples of each channel that are transformed at a time as rows. So many repay loading and
// storing the sums.
constexpr size_t kSamplesAsRows = 8192;

// The slow way, for products whose sums overflow in T. For each frame in some tiles of complex
// bins, it calls add(bin, re, im) with the parts of conj(a) b.
template <class T, class Add>
void ForEachProduct(const T* a, const T* b, size_t bins, size_t tiles, size_t lanes,
                    const Add& add) {
  for (size_t cell = 0; cell < tiles * bins; ++cell) {
    for (size_t re = 2 * cell * lanes; re < (2 * cell + 1) * lanes; ++re) {
      const double x[] = {a[re], a[re + lanes]};
      const double y[] = {b[re], b[re + lanes]};
      add(cell % bins, x[0] * y[0] + x[1] * y[1], x[0] * y[1] - x[1] * y[0]);
    }
  }
}

}  // namespace

template <class T>
QFT_COLD CrossSums<T>::CrossSums(const Design& design, const FrameJob<T>& job,
                                 const BatchSize& batches)
    : job_(job),
      stretches_(batches),
      bins_(design.job.WholeOutputScalars() / 2),
      shortest_run_(ShortestRunInLanes(design, job.framer.framing.hop, BinUse::kCrossSums)),
      pointwise_(ChoosePointwise<T>(design.job.target)),
      cells_(ChooseCellKernels<T>(design.job.target)) {
  const size_t n = design.job.n;
  const size_t steps = LongestRunInLanes(n, job.framer.framing.hop, BinUse::kCrossSums);
  const size_t wanted = steps >= shortest_run_
                            ? steps * job.pipeline.Lanes()
                            : RoundUp(DivideUp(kSamplesAsRows, n), job.pipeline.AsRows().Grain());
  frames_ = std::min(wanted, batches.frames);
}

template <class T>
void CrossSums<T>::Add(const Cut& cut, std::span<const qft_channel_pair> pairs, bool wants_powers,
                       double* slot, T* workspace) const noexcept {
  const Framer<T>& framer = job_.framer;
  const size_t lanes = job_.pipeline.Lanes();
  for (size_t done = 0; done < cut.frames; done += frames_) {
    const Cut batch = framer.Part(cut, done, frames_);
    const size_t steps = batch.frames / lanes;
    const size_t in_lanes = steps >= shortest_run_ ? steps * lanes : 0;
    if (in_lanes > 0)
      AddInLanes(framer.Part(batch, 0, in_lanes), pairs, wants_powers, slot, workspace);
    if (in_lanes < batch.frames)
      AddAsRows(framer.Part(batch, in_lanes, frames_), pairs, wants_powers, slot, workspace);
  }
}

// Calls transform(channel, its frames).
template <class T>
template <class Transform>
void CrossSums<T>::ForEachChannel(const Cut& batch, T* workspace,
                                  const Transform& transform) const {
  const Framer<T>& framer = job_.framer;
  const auto stretches =
      Signals<T>::Rows(workspace + job_.pipeline.WorkspaceScalars(), stretches_.pitch);
  const size_t at_once = framer.AtOnce(batch.channels, stretches_.most_channels);
  for (size_t first = 0; first < batch.channels.count; first += at_once) {
    const Cut some{framer.Some(batch.channels, first, at_once), batch.start, batch.frames};
    const Signals<const T> rows = framer.RowsOf(some, stretches);
    for (size_t i = 0; i < some.channels.count; ++i)
      transform(first + i, Signals<const T>::Reals(rows.From(i).even, 1, framer.Distance()));
  }
}

template <class T>
void CrossSums<T>::AddInLanes(const Cut& batch, std::span<const qft_channel_pair> pairs,
                              bool wants_powers, double* slot, T* workspace) const {
  const CrossSlot<T> places = SlotFor(batch.channels.count, pairs.size());
  const size_t lanes = job_.pipeline.Lanes();
  const size_t steps = batch.frames / lanes;
  T* const products = places.Spectra(slot, places.channels);
  // The sums take whole vectors of cells, so the cells beyond the last bin must be numbers.
  std::fill(products + bins_ * lanes, products + 2 * places.row * lanes, T{0});
  ForEachChannel(batch, workspace, [&](size_t channel, const Signals<const T>& frames) {
    const ForEachLane<const T*> runs = SplitRun(frames, steps, lanes);
    typename FramesInLanes<T>::Walk walk(*job_.pipeline.InLanes(), runs.data(), frames.distance,
                                         workspace);
    T* const tiles = places.Spectra(slot, channel);
    for (size_t step = 0; step < steps; ++step)
      job_.pipeline.NextSpectra(walk, tiles + step * 2 * bins_ * lanes);
    if (!wants_powers) return;
    cells_.add_powers(tiles, bins_, steps, products);
    double* const sums = slot + channel * places.row;
    if (cells_.add_lanes(products, bins_, sums)) return;
    ForEachProduct(tiles, tiles, bins_, steps, lanes,
                   [&](size_t bin, double re, double /*im*/) { sums[bin] += re; });
  });
  for (size_t i = 0; i < pairs.size(); ++i) {
    const T* const x = places.Spectra(slot, pairs[i].x);
    const T* const y = places.Spectra(slot, pairs[i].y);
    cells_.add_cross_powers(x, y, bins_, steps, products);
    double* const sums = slot + places.PairSums(i);
    if (cells_.add_lanes(products, 2 * bins_, sums)) continue;
    ForEachProduct(x, y, bins_, steps, lanes, [&](size_t bin, double re, double im) {
      sums[2 * bin] += re;
      sums[2 * bin + 1] += im;
    });
  }
}

template <class T>
void CrossSums<T>::AddAsRows(const Cut& batch, std::span<const qft_channel_pair> pairs,
                             bool wants_powers, double* slot, T* workspace) const {
  const CrossSlot<T> places = SlotFor(batch.channels.count, pairs.size());
  const size_t count = batch.frames;
  const auto row = static_cast<ptrdiff_t>(bins_);
  T* const products = places.Spectra(slot, places.channels);
  ForEachChannel(batch, workspace, [&](size_t channel, const Signals<const T>& frames) {
    T* const spectra = places.Spectra(slot, channel);
    job_.pipeline.AsRows().Run({frames, Signals<T>::Rows(spectra, 2 * bins_), count}, workspace);
    if (!wants_powers) return;
    pointwise_.powers(spectra, products, count * bins_);
    pointwise_.accumulate(products, row, count, slot + channel * places.row, bins_);
  });
  for (size_t i = 0; i < pairs.size(); ++i) {
    pointwise_.cross_powers(places.Spectra(slot, pairs[i].x), places.Spectra(slot, pairs[i].y),
                            products, count * bins_);
    pointwise_.accumulate(products, 2 * row, count, slot + places.PairSums(i), 2 * bins_);
  }
}

template class CrossSums<float>;
#if QFT_DOUBLE
template class CrossSums<double>;
#endif

}  // namespace qft::internal

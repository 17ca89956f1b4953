// The spectra of a signal's frames, their averages, the inverse STFT and Griffin-Lim.

#include "spectra.h"

#include "cached.h"

namespace qft::python {

namespace {

qft_spectrum_options Framing(const Buffer& window, size_t hop, size_t fft_length, int padding) {
  return {.hop = hop,
          .fft_length = fft_length,
          .window = window.Window(),
          .padding = static_cast<qft_padding>(padding)};
}

struct Frames : Cached {
  Frames(bool wide, bool iq, nb::handle window, size_t hop, size_t fft_length, int padding,
         bool cover_end, int detrend, int kind, int scaling, double rate, double floor_db,
         int format, bool centred, Division division) {
    const Buffer values(window);
    qft_spectrum_options framing = Framing(values, hop, fft_length, padding);
    framing.cover_end = cover_end ? 1 : 0;
    framing.detrend = static_cast<qft_detrend>(detrend);
    framing.kind = static_cast<qft_spectrum_kind>(kind);
    framing.scaling = static_cast<qft_scaling>(scaling);
    framing.sample_rate = rate;
    framing.floor_db = floor_db;
    const auto samples = static_cast<qft_sample_format>(format);
    const Options options = DividedAs(division);
    const size_t frame_length = values.Length(0);
    if (iq) {
      spectrum =
          MakeAndCount<decltype(spectrum)>(qft_spectrum_create_iq, PrecisionOf(wide), frame_length,
                                           samples, centred ? 1 : 0, &framing, &options);
    } else {
      spectrum = MakeAndCount<decltype(spectrum)>(qft_spectrum_create_real, PrecisionOf(wide),
                                                  frame_length, samples, &framing, &options);
    }
  }

  size_t Count(size_t length) const { return qft_spectrum_frame_count(spectrum.get(), length); }

  // `kCall` is the library's function for all the frames, for their mean or for their median.
  template <auto kCall>
  void Compute(nb::handle in, nb::handle out) const {
    const Buffer from(in);
    const Buffer to(out);
    const qft_signal signal = from.Signal();
    const size_t bytes = kCall == qft_spectrum_welch_median
                             ? qft_spectrum_median_workspace_bytes(spectrum.get(), signal.length)
                             : qft_spectrum_workspace_bytes(spectrum.get());
    Run(from.Bytes(), bytes,
        [&](void* workspace) { return kCall(spectrum.get(), &signal, to.Data(), workspace); });
  }

  // `pairs` is an array of size_t, as [pair][2]. The outputs are the cross spectra, the coherences
  // and the transfer functions.
  void Cross(nb::handle in, nb::handle pairs, const nb::tuple& outputs) const {
    const Buffer from(in);
    const Buffer list(pairs);
    const Buffer out[] = {Buffer(outputs[0]), Buffer(outputs[1]), Buffer(outputs[2])};
    const qft_signal signal = from.Signal();
    Run(from.Bytes(),
        qft_spectrum_cross_workspace_bytes(spectrum.get(), signal.channels, list.Length(0)),
        [&](void* workspace) {
          return qft_spectrum_cross(spectrum.get(), &signal,
                                    static_cast<qft_channel_pair*>(list.Data()), list.Length(0),
                                    out[0].Data(), out[1].Data(), out[2].Data(), workspace);
        });
  }

  detail::Handle<qft_spectrum, qft_spectrum_destroy> spectrum;
};

struct InverseFrames : Cached {
  InverseFrames(bool wide, nb::handle window, size_t hop, size_t fft_length, int padding,
                bool is_lenient, Division division) {
    const Buffer values(window);
    const qft_spectrum_options framing = Framing(values, hop, fft_length, padding);
    const Options options = DividedAs(division);
    istft = MakeAndCount<decltype(istft)>(is_lenient ? qft_istft_create_lenient : qft_istft_create,
                                          PrecisionOf(wide), values.Length(0), &framing, &options);
  }

  void Compute(nb::handle in, nb::handle out) const {
    const Buffer from(in);
    const Buffer to(out);
    if (qft_istft_bins(istft.get()) != from.Length(2))
      throw nb::value_error("the frames do not fit the FFT");
    Run(from.Bytes(), qft_istft_workspace_bytes(istft.get()), [&](void* workspace) {
      const Status status =
          qft_istft_execute_frames(istft.get(), from.Data(), from.Length(1), to.Data(),
                                   to.Length(1), to.Length(0), {}, workspace);
      if (status != QFT_ERROR_NOT_INVERTIBLE) return status;
      throw Error(status, "the window gives the signal's ends too little weight; use a boundary");
    });
  }

  detail::Handle<qft_istft, qft_istft_destroy> istft;
};

struct PhaseFinder : Cached {
  PhaseFinder(bool wide, nb::handle window, size_t hop, int padding, size_t iterations,
              double momentum, Division division) {
    const Buffer values(window);
    const qft_spectrum_options framing = Framing(values, hop, 0, padding);
    const GriffinLimOptions loop{.iterations = iterations, .momentum = momentum};
    const Options options = DividedAs(division);
    griffin_lim = MakeAndCount<decltype(griffin_lim)>(qft_griffin_lim_create, PrecisionOf(wide),
                                                      values.Length(0), &framing, &loop, &options);
  }

  // The magnitudes and the guess are [channel][frame][bin].
  void Compute(nb::handle magnitudes, nb::handle guess, nb::handle out) const {
    const Buffer from(magnitudes);
    const Buffer phases(guess);
    const Buffer to(out);
    const size_t length = to.Length(1);
    if (qft_griffin_lim_input_size(griffin_lim.get(), length) != from.Length(1) * from.Length(2))
      throw nb::value_error("the frames do not fit the length");
    // Many iterations take long even on little data, so the lock is always given up.
    Run(SIZE_MAX, qft_griffin_lim_workspace_bytes(griffin_lim.get(), length), [&](void* workspace) {
      return qft_griffin_lim_execute(griffin_lim.get(), from.Data(), phases.Data(), to.Data(),
                                     length, to.Length(0), workspace);
    });
  }

  detail::Handle<qft_griffin_lim, qft_griffin_lim_destroy> griffin_lim;
};

void WindowValues(const char* text, nb::handle out) {
  const Buffer to(out);
  qft_window window;
  detail::CheckSetUp(qft_window_parse(text, &window));
  detail::CheckSetUp(qft_window_values(&window, to.Length(0), static_cast<double*>(to.Data())));
}

}  // namespace

const qft_spectrum* SpectrumOf(nb::handle frames) {
  return nb::cast<const Frames&>(frames).spectrum.get();
}

void BindSpectra(nb::module_& module) {
  nb::class_<Frames, Cached>(module, "Frames")
      .def(nb::init<bool, bool, nb::handle, size_t, size_t, int, bool, int, int, int, double,
                    double, int, bool, Division>())
      .def("count", &Frames::Count)
      .def("frames", &Frames::Compute<qft_spectrum_frames>)
      .def("mean", &Frames::Compute<qft_spectrum_welch>)
      .def("median", &Frames::Compute<qft_spectrum_welch_median>)
      .def("cross", &Frames::Cross);
  nb::class_<InverseFrames, Cached>(module, "InverseFrames")
      .def(nb::init<bool, nb::handle, size_t, size_t, int, bool, Division>())
      .def("compute", &InverseFrames::Compute);
  nb::class_<PhaseFinder, Cached>(module, "PhaseFinder")
      .def(nb::init<bool, nb::handle, size_t, int, size_t, double, Division>())
      .def("compute", &PhaseFinder::Compute);
  module.def("window_values", WindowValues);
}

}  // namespace qft::python

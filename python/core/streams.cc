#include <cstring>

#include "binding.h"

namespace qft::python {

namespace {

// Of a dense [channel][sample].
std::vector<void*> Planes(const Buffer& audio) {
  std::vector<void*> planes(audio.Length(0));
  for (size_t i = 0; i < planes.size(); ++i)
    planes[i] = static_cast<std::byte*>(audio.Data()) + i * (audio.Bytes() / planes.size());
  return planes;
}

struct SpectralStream {
  SpectralStream(bool wide, size_t channels, nb::handle window, size_t hop) {
    const Buffer values(window);
    const qft_stft_stream_options options{.hop = hop, .window = values.Window()};
    const auto make = [&](auto create) {
      return Make<decltype(stream)>(create, PrecisionOf(wide), channels, values.Length(0), &options,
                                    nullptr);
    };
    try {
      stream = make(qft_stft_stream_create);
    } catch (const Error& error) {
      if (error.Status() != QFT_ERROR_NOT_INVERTIBLE) throw;
      cannot_synthesise = std::current_exception();
      stream = make(qft_stft_stream_create_analysis);
    }
  }

  // In place. `edit` finds each frame in `spectra`. After it raises, the rest pass unchanged.
  void Process(nb::handle audio, bool synthesise, nb::handle spectra, const nb::callable& edit) {
    if (synthesise && cannot_synthesise) std::rethrow_exception(cannot_synthesise);
    const Turn turn(busy);
    const Buffer samples(audio);
    const Buffer shown(spectra);
    std::exception_ptr raised;
    auto call = [&](void* bins) {
      if (raised) return;
      const nb::gil_scoped_acquire locked;
      try {
        std::memcpy(shown.Data(), bins, shown.Bytes());
        edit();
        std::memcpy(bins, shown.Data(), shown.Bytes());
      } catch (...) {
        raised = std::current_exception();
      }
    };
    const auto callback = [](void* user, void* bins, size_t /*channels*/, size_t /*count*/) {
      (*static_cast<decltype(call)*>(user))(bins);
    };
    const std::vector<void*> planes = Planes(samples);
    Run(samples.Bytes(), 0, [&](void* /*workspace*/) {
      return qft_stft_stream_process_planar(stream.get(), planes.data(),
                                            synthesise ? planes.data() : nullptr, samples.Length(1),
                                            callback, &call);
    });
    if (raised) std::rethrow_exception(raised);
  }

  void Reset() {
    const Turn turn(busy);
    qft_stft_stream_reset(stream.get());
  }

  detail::Handle<qft_stft_stream, qft_stft_stream_destroy> stream;
  std::exception_ptr cannot_synthesise;
  bool busy = false;
};

struct ConvolvingStream {
  // The responses are a dense [response][tap]. `outputs` is 0 unless they are a matrix.
  ConvolvingStream(bool wide, size_t channels, size_t outputs, nb::handle responses,
                   size_t max_latency) {
    const Buffer taps(responses);
    const qft_convolver_options options{.response_count = taps.Length(0),
                                        .max_latency = max_latency};
    convolver =
        outputs == 0
            ? Make<decltype(convolver)>(qft_convolver_create, PrecisionOf(wide), channels,
                                        taps.Data(), taps.Length(1), &options, nullptr)
            : Make<decltype(convolver)>(qft_convolver_create_matrix, PrecisionOf(wide), channels,
                                        outputs, taps.Data(), taps.Length(1), &options, nullptr);
  }

  void Replace(nb::handle responses, size_t fade_samples) const {
    const Buffer taps(responses);
    const nb::gil_scoped_release unlocked;
    detail::CheckSetUp(
        qft_convolver_replace(convolver.get(), taps.Data(), taps.Length(1), fade_samples));
  }

  void Process(nb::handle in, nb::handle out) {
    const Turn turn(busy);
    const Buffer from(in);
    const Buffer to(out);
    Run(from.Bytes(), 0, [&](void* /*workspace*/) {
      return qft_convolver_process_planar(convolver.get(), Planes(from).data(), Planes(to).data(),
                                          from.Length(1));
    });
  }

  void Reset() {
    const Turn turn(busy);
    qft_convolver_reset(convolver.get());
  }

  detail::Handle<qft_convolver, qft_convolver_destroy> convolver;
  bool busy = false;
};

void ConvolveWhole(bool wide, nb::handle first, nb::handle second, nb::handle out) {
  const Buffer a(first);
  const Buffer b(second);
  const Buffer to(out);
  Run(to.Bytes(), 0, [&](void* /*workspace*/) {
    detail::CheckSetUp(qft_convolve(PrecisionOf(wide), a.Data(), a.Length(0), b.Data(), b.Length(0),
                                    to.Data(), nullptr));
    return QFT_OK;
  });
}

}  // namespace

void BindStreams(nb::module_& module) {
  nb::class_<SpectralStream>(module, "SpectralStream")
      .def(nb::init<bool, size_t, nb::handle, size_t>())
      .def("process", &SpectralStream::Process)
      .def("reset", &SpectralStream::Reset);
  nb::class_<ConvolvingStream>(module, "ConvolvingStream")
      .def(nb::init<bool, size_t, size_t, nb::handle, size_t>())
      .def("replace", &ConvolvingStream::Replace)
      .def("latency",
           [](const ConvolvingStream& self) { return qft_convolver_latency(self.convolver.get()); })
      .def("process", &ConvolvingStream::Process)
      .def("reset", &ConvolvingStream::Reset);
  module.def("convolve", ConvolveWhole);
}

}  // namespace qft::python

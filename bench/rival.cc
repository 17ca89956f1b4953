// Turns qft and the rivals' adapters into contenders on a workload. Each contender gets its own
// arrays, and a function that brings its output into the standard form so that one oracle can check
// all.

#include "rival.h"

#include <optional>
#include <utility>

#include "loops.h"

namespace qft::bench {

namespace {

// Unpacks a row whose Nyquist bin is in the imaginary part of DC.
void MoveNyquistBack(std::vector<test::Exact>& bins) {
  bins[bins.size() - 2] = std::exchange(bins[1], 0);
  bins.back() = 0;
}

template <class T>
Contender OurTransform(const std::string& name, const Workload& work, const Library& library) {
  const auto arrays =
      std::make_shared<Arrays<T>>(work, Place(work, true), Place(work, false), Malloc<T>);
  qft::Options options = work.options;
  if (options.isa == QFT_ISA_AUTO) options.isa = RaceIsa();
  options.input = arrays->from.InElements();
  options.output = arrays->to.InElements();
  qft_kind kind = work.kind;
  if (work.packed) kind = work.kind == QFT_R2C ? QFT_R2C_PACKED : QFT_C2R_PACKED;
  qft_plan* raw = nullptr;
  detail::CheckSetUp(
      QFT_IN(library, qft_plan_create)(&raw, kind, work.precision, work.n, &options));
  const std::shared_ptr<qft_plan> plan(raw, QFT_IN(library, qft_plan_destroy));
  const auto workspace = Malloc<std::byte>(QFT_IN(library, qft_plan_workspace_bytes)(raw));
  const auto exponents = Allocate<int32_t>(work.count);
  const bool in_place = options.memory >= QFT_MEMORY_IN_PLACE;
  T* const out = arrays->out.get();
  const T* const in = in_place ? out : arrays->in.get();
  const size_t count = work.count;
  std::function<void()> run = [=, execute = QFT_IN(library, qft_execute)] {
    detail::CheckCall(execute(plan.get(), in, out, count, workspace.get()));
  };
  if (std::is_integral_v<T>) {
    run = [=, execute = QFT_IN(library, qft_execute_fixed)] {
      detail::CheckCall(execute(plan.get(), in, out, exponents.get(), count, workspace.get()));
    };
  } else if (options.split_complex != 0) {
    run = [=, execute = QFT_IN(library, qft_execute_split)] {
      detail::CheckCall(execute(plan.get(), in, in + arrays->from.split, out,
                                out + arrays->to.split, count, workspace.get()));
    };
  } else if (work.prepared && library.handle == nullptr) {
    qft_call* made = nullptr;
    detail::CheckSetUp(qft_call_create(&made, raw, in, out, count, workspace.get()));
    run = [made,
           keep = std::tuple(plan, workspace, std::shared_ptr<qft_call>(made, qft_call_destroy))] {
      qft_call_run(made);
    };
  }
  const auto position = QFT_IN(library, qft_plan_output_position);
  const auto unpack = [=](size_t signal, std::vector<test::Exact>& row) {
    if (kind == QFT_R2C_PACKED) {
      MoveNyquistBack(row);
      return;
    }
    const std::vector<test::Exact> raw_row = row;
    for (size_t i = 0; i < row.size(); ++i)
      row[i] = std::ldexp(raw_row[position(plan.get(), i)], exponents.get()[signal]);
  };
  Contender contender{.name = name, .run = run, .error = [=] { return arrays->Error(unpack); }};
  if (in_place) contender.reset = [=] { std::ranges::copy(arrays->noise, out); };
  return contender;
}

template <class T>
Planned<T> PlanWith(const Rival& rival, const Request<T>& request) {
  if constexpr (std::is_same_v<T, float>) {
    return rival.plan_float(request);
  } else if constexpr (std::is_same_v<T, int32_t>) {
    return rival.plan_q31 != nullptr ? rival.plan_q31(request) : Planned<T>{};
  } else {
    return rival.plan_double != nullptr ? rival.plan_double(request) : Planned<T>{};
  }
}

template <class T>
std::optional<Contender> TheirTransform(const Rival& rival, Workload work, bool aligned) {
  const bool packed = std::exchange(work.packed, false);  // its rows keep their room
  // Interleaved channels are gathered into rows; the rival may leave its output in rows.
  const bool gathers = aligned && work.shape == Shape::kChannels;
  const auto arrays = std::make_shared<Arrays<T>>(work, Place(work, true, aligned && !gathers),
                                                  Place(work, false, aligned));
  const Placement from = Place(work, true, aligned);
  const auto rows = gathers ? Allocate<T>(from.distance * work.count) : arrays->in;
  const Planned<T> planned = PlanWith<T>(rival, {.kind = work.kind,
                                                 .n = work.n,
                                                 .count = work.count,
                                                 .threads = work.options.threads,
                                                 .from = from,
                                                 .to = arrays->to,
                                                 .in = rows.get(),
                                                 .out = arrays->out.get(),
                                                 .packed = packed});
  if (!planned.run) return std::nullopt;
  const auto unpack = [=](size_t /*signal*/, std::vector<test::Exact>& bins) {
    for (test::Exact& value : bins) value /= planned.gain;
    if (planned.packs_nyquist && work.kind == QFT_R2C) MoveNyquistBack(bins);
  };
  if constexpr (std::is_integral_v<T>) {
    // With no block exponent, a rival needs its headroom in the input.
    for (T& value : arrays->noise) value /= static_cast<T>(2 * work.n);
  }
  const auto reset = [=] {
    arrays->Reset();
    if (planned.packs_nyquist && work.kind == QFT_C2R) {
      for (size_t i = 0; i < work.count; ++i)
        rows.get()[from.At(i, 1)] = rows.get()[from.At(i, work.n)];
    }
  };
  reset();
  Contender contender{.name = rival.name + (aligned && rival.takes_any_layout ? "_aligned" : ""),
                      .run = planned.run,
                      .error = [=] { return arrays->Error(unpack); }};
  if (work.kind == QFT_C2R) contender.reset = reset;
  if constexpr (std::is_same_v<T, float>) {
    if (gathers) {
      contender.run = [=] {
        Deinterleave(arrays->in.get(), work.count, work.n, rows.get(), from.distance);
        planned.run();
      };
    }
  }
  return contender;
}

}  // namespace

std::vector<Rival>& Rivals() {
  static std::vector<Rival> rivals;
  return rivals;
}

Contender Ours(const std::string& name, const Workload& work, const Library& library) {
  if (work.precision == QFT_Q15) return OurTransform<int16_t>(name, work, library);
  if (work.precision == QFT_Q31) return OurTransform<int32_t>(name, work, library);
  return work.precision == QFT_F32 ? OurTransform<float>(name, work, library)
                                   : OurTransform<double>(name, work, library);
}

Contenders Theirs(const Workload& work) {
  Contenders contenders;
  const auto add = [&](const std::optional<Contender>& contender) {
    if (contender) contenders.push_back(*contender);
  };
  const auto floating = work.precision == QFT_F32 ? TheirTransform<float> : TheirTransform<double>;
  const auto transform = work.precision == QFT_Q31 ? TheirTransform<int32_t> : floating;
  for (const Rival& rival : Rivals()) {
    if (rival.takes_any_layout) add(transform(rival, work, /*aligned=*/false));
    if (rival.takes_any_layout && work.count == 1) continue;  // one row is aligned already
    add(transform(rival, work, /*aligned=*/true));
  }
  return contenders;
}

Contenders FftwOnTheSameLayout(const Workload& work) {
  Contenders contenders = Theirs(work);
  std::erase_if(contenders, [](const Contender& rival) { return rival.name != "fftw"; });
  return contenders;
}

}  // namespace qft::bench

// The kernels that unordered.h describes, for every target. Split and Join are one level on values
// in registers. A pass runs them along the legs of its blocks. A leaf runs them across its vectors,
// and again after each transpose.

#include "kernels/simd/each_target.h"

#include <algorithm>
#include <bit>

#include "algorithms/am_qft-inl.h"
#include "algorithms/any_length_qft-inl.h"
#include "algorithms/dft-inl.h"
#include "kernels/fft/unordered.h"
#include "kernels/simd/shuffle-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

// The forward DFT of kRadix complex vectors, in place. With its parts swapped, it runs backwards.
template <size_t kRadix, class V>
HWY_INLINE void PlanarCodelet(V* re, V* im) {
  using T = typename V::Scalar;
  constexpr Known<kRadix> kLength;
  V bins_re[kRadix];
  V bins_im[kRadix];
  const auto transform = [&](const auto& sums) QFT_LAMBDA {
    ComplexDft(kLength, Strided<V>{re}, Strided<V>{im}, Strided<V>{bins_re}, Strided<V>{bins_im},
               sums);
  };
  if constexpr (std::has_single_bit(kRadix)) {
    transform(QftSums<kCodeletVariant, InRegisters<T>>());
  } else {
    transform(AnyLengthSums<T>{kCircle<T, kRadix>.data()});
  }
  Copy(kLength, Strided<V>{bins_re}, Strided<V>{re});
  Copy(kLength, Strided<V>{bins_im}, Strided<V>{im});
}

// Twiddles that are the same in every lane.
template <class T>
struct SharedTwiddles {
  const T* values;

  HWY_INLINE Reals<T> operator[](size_t i) const { return Reals<T>::Set(values[i]); }
};

// Twiddles that differ from lane to lane.
template <class T>
struct LaneTwiddles {
  const T* vectors;

  HWY_INLINE Reals<T> operator[](size_t i) const {
    return Reals<T>::LoadOnce(vectors + i * Reals<T>::kLanes);
  }
};

template <size_t kRadix, class V, class Twiddles>
HWY_INLINE void Split(V* re, V* im, Twiddles twiddles) {
  For(Known<kRadix - 1>(), [&](size_t j) QFT_LAMBDA {
    Rotate(re[j + 1], im[j + 1], twiddles[2 * j], twiddles[2 * j + 1]);
  });
  PlanarCodelet<kRadix>(re, im);
}

// Swapping the parts of a value conjugates every factor that it meets.
template <size_t kRadix, class V, class Twiddles>
HWY_INLINE void Join(V* re, V* im, Twiddles twiddles) {
  PlanarCodelet<kRadix>(im, re);
  For(Known<kRadix - 1>(), [&](size_t j) QFT_LAMBDA {
    Rotate(im[j + 1], re[j + 1], twiddles[2 * j], twiddles[2 * j + 1]);
  });
}

template <class T, size_t kRadix, bool kSplits>
void UnorderedPass(const UnorderedPassArgs<T>& args) {
  using V = Reals<T>;
  constexpr Known<kRadix> kLegs;
  const auto [in, out, blocks, leg, first_twiddles] = args;
  Stride legs = Stride::Of<T>(static_cast<ptrdiff_t>(leg));
  SharedTwiddles<T> twiddles{first_twiddles};
  for (size_t block = 0; block < blocks * kRadix * leg; block += kRadix * leg) {
    for (size_t at = block; at < block + leg; at += V::kLanes) {
      V re[kRadix];
      V im[kRadix];
      LoadAll(kLegs, legs, Opaque(in.re + at), re);
      LoadAll(kLegs, legs, Opaque(in.im + at), im);
      if constexpr (kSplits) {
        Split<kRadix>(re, im, twiddles);
      } else {
        Join<kRadix>(re, im, twiddles);
      }
      StoreAll(kLegs, legs, Opaque(out.re + at), re);
      StoreAll(kLegs, legs, Opaque(out.im + at), im);
    }
    twiddles.values += 2 * (kRadix - 1);
  }
}

template <class T>
UnorderedPassKernels<T> ChooseUnorderedPass(size_t radix) {
  UnorderedPassKernels<T> kernels{};
  WithListedLength<kUnorderedRadices>(radix, [&]<size_t kRadix>(Known<kRadix>) QFT_LAMBDA {
    kernels = {.split = &UnorderedPass<T, kRadix, true>, .join = &UnorderedPass<T, kRadix, false>};
  });
  return kernels;
}

// One leaf in the registers, with the place of its twiddles.
template <class T, size_t kVectors>
class Leaf {
 public:
  using V = Reals<T>;
  static constexpr size_t kValues = kVectors * V::kLanes;

  HWY_INLINE Leaf(const LeafArgs<T>& args, size_t index)
      : twiddles_{args.twiddles + index * 2 * (kVectors - 1)},
        lane_twiddles_(args.lane_twiddles + index * kLaneTwiddleScalars) {}

  HWY_INLINE void Analyse(Planes<const T> samples) {
    ForEachVector([&](size_t i) QFT_LAMBDA {
      re_[i] = V::LoadOnce(samples.re + i * V::kLanes);
      im_[i] = V::LoadOnce(samples.im + i * V::kLanes);
    });
    Split<kVectors>(re_, im_, twiddles_);
    SplitLanes<V::kLanes>(lane_twiddles_);
  }

  HWY_INLINE void Synthesise(Planes<T> samples) {
    // Were the pointers not opaque, GCC would spill the twiddles of the analysis to use them here.
    JoinLanes<V::kLanes>(Opaque(lane_twiddles_));
    Join<kVectors>(re_, im_, SharedTwiddles<T>{Opaque(twiddles_.values)});
    ForEachVector([&](size_t i) QFT_LAMBDA {
      re_[i].Store(samples.re + i * V::kLanes);
      im_[i].Store(samples.im + i * V::kLanes);
    });
  }

  HWY_INLINE void StoreBins(T gain, T* bins) const {
    ForEachVector([&](size_t i) QFT_LAMBDA {
      const V re = re_[i] * gain;
      const V im = im_[i] * gain;
      Permute<InBlocks<Zip<0>, kZippedLanes>>(re, im).Store(bins + 2 * i * V::kLanes);
      Permute<InBlocks<Zip<1>, kZippedLanes>>(re, im).Store(bins + (2 * i + 1) * V::kLanes);
    });
  }

  HWY_INLINE void LoadBins(const T* bins) {
    ForEachVector([&](size_t i) QFT_LAMBDA { LoadVectorOfBins(bins, i, re_[i], im_[i]); });
  }

  HWY_INLINE void MultiplyByBins(const T* bins) {
    ForEachVector([&](size_t i) QFT_LAMBDA {
      V re;
      V im;
      LoadVectorOfBins(bins, i, re, im);
      Rotate(re_[i], im_[i], re, im);
    });
  }

 private:
  static constexpr size_t kLaneTwiddleScalars = LaneTwiddleScalars(kVectors, V::kLanes, sizeof(T));
  // The order of the bins is free, so their parts are zipped within 128 bits, which is cheapest.
  static constexpr size_t kZippedLanes = std::min(V::kLanes, 16 / sizeof(T));

  static HWY_INLINE void LoadVectorOfBins(const T* bins, size_t i, V& re, V& im) {
    const V first = V::LoadOnce(bins + 2 * i * V::kLanes);
    const V second = V::LoadOnce(bins + (2 * i + 1) * V::kLanes);
    re = Permute<InBlocks<Unzip<0>, kZippedLanes>>(first, second);
    im = Permute<InBlocks<Unzip<1>, kZippedLanes>>(first, second);
  }

  template <class Body>
  static HWY_INLINE void ForEachVector(const Body& body) {
    For(Known<kVectors>(), body);
  }

  // The level that splits blocks of kBlock lanes. It takes the vectors in groups of its radix.
  template <size_t kBlock>
  struct Level {
    static constexpr size_t kRadix = RadixWithinVector(kBlock, sizeof(T));
    static constexpr size_t kLeg = kBlock / kRadix;
    static constexpr size_t kGroups = kVectors / kRadix;
    static constexpr size_t kGroupScalars = 2 * (kRadix - 1) * V::kLanes;  // of its twiddles

    // Moves leg j of each block of a group to the group's vector j, or back.
    static HWY_INLINE void TransposeLegs(V* re, V* im) {
      Transpose<kLeg, V::kLanes / kBlock>(re);
      Transpose<kLeg, V::kLanes / kBlock>(im);
    }
  };

  template <size_t kBlock>
  HWY_INLINE void SplitLanes([[maybe_unused]] const T* twiddles) {
    if constexpr (kBlock > 1) {
      using L = Level<kBlock>;
      For(Known<L::kGroups>(), [&](size_t group) QFT_LAMBDA {
        V* const re = re_ + group * L::kRadix;
        V* const im = im_ + group * L::kRadix;
        L::TransposeLegs(re, im);
        Split<L::kRadix>(re, im, LaneTwiddles<T>{twiddles + group * L::kGroupScalars});
      });
      SplitLanes<L::kLeg>(twiddles + L::kGroups * L::kGroupScalars);
    }
  }

  template <size_t kBlock>
  HWY_INLINE void JoinLanes([[maybe_unused]] const T* twiddles) {
    if constexpr (kBlock > 1) {
      using L = Level<kBlock>;
      JoinLanes<L::kLeg>(twiddles + L::kGroups * L::kGroupScalars);
      For(Known<L::kGroups>(), [&](size_t group) QFT_LAMBDA {
        V* const re = re_ + group * L::kRadix;
        V* const im = im_ + group * L::kRadix;
        Join<L::kRadix>(re, im, LaneTwiddles<T>{twiddles + group * L::kGroupScalars});
        L::TransposeLegs(re, im);
      });
    }
  }

  V re_[kVectors];
  V im_[kVectors];
  SharedTwiddles<T> twiddles_;
  const T* lane_twiddles_;
};

template <class T, size_t kVectors>
void AnalyseLeaves(const LeafArgs<T>& given, T gain, T* spectrum) {
  const LeafArgs<T> args = given;  // no store can alias a copy
  for (size_t index = 0; index < args.leaves; ++index) {
    const size_t first = index * Leaf<T, kVectors>::kValues;
    Leaf<T, kVectors> leaf(args, index);
    leaf.Analyse(args.in.After(first));
    leaf.StoreBins(gain, spectrum + 2 * first);
  }
}

template <class T, size_t kVectors>
void SynthesiseLeaves(const LeafArgs<T>& given, const T* spectrum) {
  const LeafArgs<T> args = given;
  for (size_t index = 0; index < args.leaves; ++index) {
    const size_t first = index * Leaf<T, kVectors>::kValues;
    Leaf<T, kVectors> leaf(args, index);
    leaf.LoadBins(spectrum + 2 * first);
    leaf.Synthesise(args.out.After(first));
  }
}

template <class T, size_t kVectors>
void FilterLeaves(const LeafArgs<T>& given, const T* spectrum, Ahead ahead) {
  const LeafArgs<T> args = given;
  for (size_t index = 0; index < args.leaves; ++index) {
    const size_t first = index * Leaf<T, kVectors>::kValues;
    Leaf<T, kVectors> leaf(args, index);
    leaf.Analyse(args.in.After(first));
    FetchAhead<2 * kVectors * sizeof(Reals<T>)>(ahead);
    leaf.MultiplyByBins(spectrum + 2 * first);
    leaf.Synthesise(args.out.After(first));
  }
}

template <class T>
LeafKernels<T> ChooseLeafKernels(size_t vectors) {
  LeafKernels<T> kernels{};
  WithKnownLength<FewestLeafVectors(Reals<T>::kLanes), kLeafVectors>(
      vectors, [&]<size_t kVectors>(Known<kVectors>) QFT_LAMBDA {
        kernels = {.analyse = &AnalyseLeaves<T, kVectors>,
                   .synthesise = &SynthesiseLeaves<T, kVectors>,
                   .filter = &FilterLeaves<T, kVectors>};
      });
  return kernels;
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(UnorderedPassKernels, ChooseUnorderedPass, (Target target, size_t radix), radix)
QFT_EXPORT(LeafKernels, ChooseLeafKernels, (Target target, size_t vectors), vectors)

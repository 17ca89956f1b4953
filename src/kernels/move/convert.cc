// The conversion that convert.h describes, for every target. Contiguous samples and one channel
// of stereo go a vector at a time, and others one by one, to the same bits.

#include "kernels/simd/each_target.h"

#include "kernels/move/convert.h"
#include "kernels/simd/shuffle-inl.h"

HWY_BEFORE_NAMESPACE();
namespace qft::internal::HWY_NAMESPACE {
namespace {

// One vector of numbers as floating point. An integer's full scale becomes 1, and an unsigned byte
// is centred on 127.5.
template <class V, class Number>
HWY_INLINE V LoadNumbers(const Number* from) {
  using T = typename V::Scalar;
  if constexpr (std::is_same_v<Number, T>) {
    return V::Load(from);
  } else {
    const typename V::Tag tag;
    const auto numbers = hn::LoadU(hn::Rebind<Number, typename V::Tag>(), from);
    const hn::Rebind<int32_t, typename V::Tag> words;
    hn::Vec<decltype(words)> whole = hn::Zero(words);
    if constexpr (sizeof(Number) == sizeof(int32_t)) {
      whole = numbers;
    } else {
      whole = hn::PromoteTo(words, numbers);
    }
    V value;
    if constexpr (sizeof(T) == sizeof(int32_t)) {
      value.vec = hn::ConvertTo(tag, whole);
    } else {
      value.vec = hn::PromoteTo(tag, whole);
    }
    if constexpr (std::is_unsigned_v<Number>) value = value - V::Set(T{127.5});
    constexpr uint32_t kFullScale = uint32_t{1} << (8 * sizeof(Number) - 1);
    return value * (1 / static_cast<T>(kFullScale));
  }
}

template <class Number, class T>
void Convert(const void* in, ptrdiff_t stride, size_t parts, T* out, size_t n) {
  using V = Reals<T>;
  const auto* numbers = static_cast<const Number*>(in);
  if (stride == 1 && n * parts >= V::kLanes) {
    const size_t last = n * parts - V::kLanes;
    QFT_UNROLL(4)
    for (size_t i = 0; i < last; i += V::kLanes) LoadNumbers<V>(numbers + i).Store(out + i);
    LoadNumbers<V>(numbers + last).Store(out + last);
    return;
  }
  if (stride == 2 && parts == 1) {  // one channel of stereo
    // The last sample is left to the loop below, as its neighbour may lie outside the array.
    for (; n > V::kLanes; n -= V::kLanes, numbers += 2 * V::kLanes, out += V::kLanes)
      Permute<Unzip<0>>(LoadNumbers<V>(numbers), LoadNumbers<V>(numbers + V::kLanes)).Store(out);
  }
  const ptrdiff_t step = stride * static_cast<ptrdiff_t>(parts);
  for (size_t part = 0; part < parts; ++part) {
    QFT_UNROLL(4)
    for (size_t i = 0; i < n; ++i) {
      LoadNumbers<Reals<T, 1>>(numbers + part + static_cast<ptrdiff_t>(i) * step)
          .Store(out + i * parts + part);
    }
  }
}

template <class T>
ConvertKernel<T> ChooseConvert(qft_sample_format format) {
  const ConvertKernel<T> by_format[] = {&Convert<T, T>, &Convert<int16_t, T>, &Convert<int32_t, T>,
                                        &Convert<int8_t, T>, &Convert<uint8_t, T>};
  return by_format[format];
}

}  // namespace
}  // namespace qft::internal::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

QFT_EXPORT(ConvertKernel, ChooseConvert, (Target target, qft_sample_format format), format)

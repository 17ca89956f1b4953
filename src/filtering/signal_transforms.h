// The transforms of rows behind qft/signal.h. The arguments must have been checked.

#pragma once

#include <cstddef>
#include <string>

#include "plan/plan.h"
#include "qft/signal.h"

namespace qft::internal {

template <class T>
RowTransform<T> NewCzt(size_t length, size_t points, const qft_czt_options& contour,
                       const qft_options& options);

template <class T>
RowTransform<T> NewAnalytic(size_t length, const qft_options& options);

template <class T>
RowTransform<T> NewResampler(size_t length, size_t new_length, const qft_resample_options& own,
                             const qft_options& options);

}  // namespace qft::internal

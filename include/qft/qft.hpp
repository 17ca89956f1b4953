// qft: Fourier transforms of many signals at once. This is the whole C++20 interface.

#ifndef QFT_QFT_HPP_
#define QFT_QFT_HPP_

#include "qft/base.hpp"
#include "qft/convolution.hpp"
#include "qft/features.hpp"
#include "qft/griffin_lim.hpp"
#include "qft/istft.hpp"
#include "qft/nd.hpp"
#include "qft/plan.hpp"
#include "qft/qft.h"
#include "qft/samples.hpp"
#include "qft/signal.hpp"
#include "qft/spectrum.hpp"
#include "qft/spectrum_stream.hpp"
#include "qft/stream.hpp"

#endif  // QFT_QFT_HPP_

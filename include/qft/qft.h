/* qft: Fourier transforms of many signals at once. This is the whole C interface. */

#ifndef QFT_QFT_H_
#define QFT_QFT_H_

#include "qft/base.h"
#include "qft/convolution.h"
#include "qft/features.h"
#include "qft/griffin_lim.h"
#include "qft/istft.h"
#include "qft/nd.h"
#include "qft/plan.h"
#include "qft/samples.h"
#include "qft/signal.h"
#include "qft/spectrum.h"
#include "qft/spectrum_stream.h"
#include "qft/stream.h"
#include "qft/window.h"

#endif /* QFT_QFT_H_ */

// The public headers must compile after windows.h, whose macros MinGW's library would switch off.

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <complex>
#include <memory>
#include <ranges>
#include <span>

#define min(a, b) ((a) < (b) ? (a) : (b))
#define max(a, b) ((a) > (b) ? (a) : (b))
#define near
#define far
#define small char

#include "qft/juce.hpp"
#include "qft/qft.hpp"

TEST(Headers, WorkBesideTheMacrosOfWindows) { EXPECT_EQ(qft::JuceFft(3).getSize(), 8); }

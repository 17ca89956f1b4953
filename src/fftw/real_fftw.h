// Finds the functions of a real FFTW in this process. Its own calls to the names that we share come
// to us, and so may the plans that it has made. Both go back to it.

#pragma once

namespace qft::fftw {

// That of the FFTW whose code holds the address, or null.
void* FunctionOfCaller(const char* name, const void* caller);

// That of any FFTW, or null.
void* FunctionOfAnyFftw(const char* name);

// The same for a plan that is not ours. If there is none, it says so and aborts.
void* FunctionForForeignPlan(const char* name);

}  // namespace qft::fftw

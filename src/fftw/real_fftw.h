// Finds the functions of a real FFTW that is loaded in the same process.
//
// When the drop-in is preloaded, the loader binds every use of a name that both libraries have to
// ours. That includes FFTW's calls to itself, and a program's calls on plans that FFTW has made,
// such as those for MPI. The drop-in can serve neither, so it hands both back to FFTW.

#pragma once

namespace qft::fftw {

// The function of that name in the FFTW whose code holds the address `caller`, or null if the
// address lies in no FFTW.
void* FunctionOfCaller(const char* name, const void* caller);

// The function of that name in any FFTW that is loaded, or null.
void* FunctionOfAnyFftw(const char* name);

// The function of that name for a plan that is not ours. If no FFTW is loaded, the plan cannot be
// valid, so this prints the cause and aborts.
void* FunctionForForeignPlan(const char* name);

}  // namespace qft::fftw

"""Loads FFTW by name, after any libraries that the arguments name, and prints a 2-D transform and the version."""
import ctypes
import sys

for path in sys.argv[1:]:
    ctypes.CDLL(path, ctypes.RTLD_GLOBAL)
fftw = ctypes.CDLL("libfftw3.so.3")
fftw.fftw_plan_dft_2d.restype = fftw.fftw_plan_dft_1d.restype = ctypes.c_void_p
values = (ctypes.c_double * 48)(*(i * i % 7 for i in range(48)))
assert fftw.fftw_import_wisdom_from_filename(b"none") == 0
for plan in fftw.fftw_plan_dft_2d(4, 6, values, values, -1, 64), fftw.fftw_plan_dft_1d(24, values, values, 1, 64):
    fftw.fftw_execute(ctypes.c_void_p(plan))
    fftw.fftw_destroy_plan(ctypes.c_void_p(plan))
assert fftw.fftw_export_wisdom_to_filename(b"wisdom") == 1
fftw.fftw_forget_wisdom()
assert fftw.fftw_import_wisdom_from_filename(b"wisdom") == 1
assert fftw.fftw_plan_dft_2d(4, 6, values, values, -1, 64 | 1 << 21)
print(*values)
print(ctypes.string_at(fftw.fftw_version).decode(), file=sys.stderr)

! Uses FFTW's legacy names, and prints every result.
program legacy
  implicit none
  include 'fftw3.f'
  integer*8 :: plan
  integer :: i, ok
  double precision :: x(6, 5, 4), y(6, 5, 4), re(6, 5, 4), im(6, 5, 4)
  double complex :: bins(4, 5, 4), z(6, 5, 4), w(6, 5, 4)
  real :: single(6, 5, 4)
  complex :: single_bins(4, 5)
  character(100000) :: wisdom
  common /text/ i
  external :: put, get

  x = reshape([(sin(dble(i * i)), i = 1, 120)], shape(x))
  z = dcmplx(x, x**2)
  single = real(x)
  call dfftw_init_threads(ok)
  call dfftw_plan_with_nthreads(2)

  call dfftw_plan_dft_r2c_3d(plan, 6, 5, 4, x, bins, FFTW_ESTIMATE)
  call dfftw_execute_dft_r2c(plan, x, bins)
  call finish(dble(bins) + 2 * dimag(bins), size(bins))
  call dfftw_plan_dft_c2r(plan, 3, [6, 5, 4], bins, y, FFTW_ESTIMATE)
  call dfftw_execute_dft_c2r(plan, bins, y)
  call finish(y, 120)
  call dfftw_plan_dft_1d(plan, 120, z, w, FFTW_BACKWARD, FFTW_ESTIMATE)
  call dfftw_execute(plan)
  call dfftw_execute_dft(plan, z, w)
  call finish(dimag(w), 120)
  call dfftw_plan_many_dft(plan, 2, [4, 3], 4, z, [6, 5], 1, 30, w, [5, 6], 1, 30, FFTW_FORWARD, FFTW_ESTIMATE)
  call dfftw_execute_dft(plan, z, w)
  call finish(dimag(w), 120)
  call dfftw_plan_r2r_3d(plan, 6, 5, 4, x, y, FFTW_REDFT10, FFTW_R2HC, FFTW_RODFT00, FFTW_ESTIMATE)
  call dfftw_execute_r2r(plan, x, y)
  call finish(y, 120)
  call dfftw_plan_r2r_2d(plan, 6, 20, x, y, FFTW_DHT, FFTW_REDFT11, FFTW_ESTIMATE)
  call dfftw_execute_r2r(plan, x, y)
  call finish(y, 120)
  call dfftw_plan_guru_r2r(plan, 2, [6, 5], [1, 6], [5, 1], 1, [4], [30], [30], x, y, [FFTW_REDFT01, FFTW_DHT], FFTW_ESTIMATE)
  call dfftw_execute_r2r(plan, x, y)
  call finish(y, 120)
  call dfftw_plan_guru_split_dft(plan, 1, [30], [1], [4], 1, [4], [30], [1], x, y, re, im, FFTW_ESTIMATE)
  call dfftw_execute_split_dft(plan, x, y, re, im)
  call finish(re + 2 * im, 120)

  call sfftw_plan_dft_r2c_2d(plan, 6, 5, single, single_bins, FFTW_ESTIMATE)
  call sfftw_execute_dft_r2c(plan, single, single_bins)
  call sfftw_destroy_plan(plan)
  print *, aimag(single_bins)

  i = 0
  call dfftw_export_wisdom(put, wisdom)
  call dfftw_forget_wisdom()
  i = 0
  call dfftw_import_wisdom(ok, get, wisdom)
  call dfftw_plan_dft_r2c_3d(plan, 6, 5, 4, x, bins, FFTW_ESTIMATE + FFTW_WISDOM_ONLY)
  if (ok == 0 .or. plan == 0) error stop 'the wisdom is lost'

contains

  subroutine finish(values, n)
    integer :: n
    double precision :: values(n)
    call dfftw_destroy_plan(plan)
    print *, values
  end subroutine
end program

subroutine put(c, text)
  character :: c, text(*)
  common /text/ i
  i = i + 1
  text(i) = c
end subroutine

subroutine get(code, text)
  integer :: code
  character :: text(*)
  common /text/ i
  i = i + 1
  code = ichar(text(i))
end subroutine

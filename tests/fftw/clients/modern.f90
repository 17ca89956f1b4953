! Uses FFTW's Fortran 2003 interface in place, and prints the result.
program modern
  use, intrinsic :: iso_c_binding
  implicit none
  include 'fftw3.f03'
  type(c_ptr) :: memory, plan
  real(c_double), pointer :: x(:, :)
  complex(c_double_complex), pointer :: bins(:, :)
  integer :: i

  memory = fftw_alloc_complex(int(5 * 6, c_size_t))
  call c_f_pointer(memory, x, [10, 6])
  call c_f_pointer(memory, bins, [5, 6])
  plan = fftw_plan_dft_r2c_2d(6, 9, x, bins, FFTW_MEASURE)
  x = reshape([(sin(dble(i * i)), i = 1, 60)], [10, 6])
  call fftw_execute_dft_r2c(plan, x, bins)
  print *, x
  call fftw_destroy_plan(plan)
  call fftw_free(memory)
end program

"""The transforms, under scipy's names. The docstring of qft.fft describes the arguments that they share."""
from numpy.typing import ArrayLike

from .._arrays import Array
from .._jobs import BACKWARD, C2R, DCT1, DST1, FORWARD, R2C
from ._arguments import Integers
from ._families import fourier, trigonometric


def fft(x: ArrayLike, n: int | None = None, axis: int = -1, norm: str | None = None, overwrite_x: bool = False,
        workers: int | None = None, *, plan: None = None) -> Array:
    """Computes the discrete Fourier transform, along one axis.

    >>> abs(fft.fft(np.ones(4)))
    array([4., 0., 0., 0.])
    """
    return fourier(FORWARD, x, n, axis, norm, overwrite_x, workers, plan)


def fft2(x: ArrayLike, s: Integers = None, axes: Integers = (-2, -1), norm: str | None = None,
         overwrite_x: bool = False, workers: int | None = None, *, plan: None = None) -> Array:
    """Computes the discrete Fourier transform, over two axes.

    >>> fft.fft2(np.ones((4, 6))).shape
    (4, 6)
    """
    return fourier(FORWARD, x, s, axes, norm, overwrite_x, workers, plan, several=True)


def fftn(x: ArrayLike, s: Integers = None, axes: Integers = None, norm: str | None = None, overwrite_x: bool = False,
         workers: int | None = None, *, plan: None = None) -> Array:
    """Computes the discrete Fourier transform, over any axes.

    >>> fft.fftn(np.ones((2, 4, 6))).shape
    (2, 4, 6)
    """
    return fourier(FORWARD, x, s, axes, norm, overwrite_x, workers, plan, several=True)


def ifft(x: ArrayLike, n: int | None = None, axis: int = -1, norm: str | None = None, overwrite_x: bool = False,
         workers: int | None = None, *, plan: None = None) -> Array:
    """Computes the inverse of `fft`, along one axis.

    >>> abs(fft.ifft([4, 0, 0, 0]))
    array([1., 1., 1., 1.])
    """
    return fourier(BACKWARD, x, n, axis, norm, overwrite_x, workers, plan)


def ifft2(x: ArrayLike, s: Integers = None, axes: Integers = (-2, -1), norm: str | None = None,
          overwrite_x: bool = False, workers: int | None = None, *, plan: None = None) -> Array:
    """Computes the inverse of `fft2`, over two axes.

    >>> fft.ifft2(np.ones((4, 6))).shape
    (4, 6)
    """
    return fourier(BACKWARD, x, s, axes, norm, overwrite_x, workers, plan, several=True)


def ifftn(x: ArrayLike, s: Integers = None, axes: Integers = None, norm: str | None = None, overwrite_x: bool = False,
          workers: int | None = None, *, plan: None = None) -> Array:
    """Computes the inverse of `fftn`, over any axes.

    >>> fft.ifftn(np.ones((2, 4, 6))).shape
    (2, 4, 6)
    """
    return fourier(BACKWARD, x, s, axes, norm, overwrite_x, workers, plan, several=True)


def rfft(x: ArrayLike, n: int | None = None, axis: int = -1, norm: str | None = None, overwrite_x: bool = False,
         workers: int | None = None, *, plan: None = None) -> Array:
    """Computes the bins up to Nyquist of a real signal, along one axis.

    >>> abs(fft.rfft(np.ones(4)))
    array([4., 0., 0.])
    """
    return fourier(R2C, x, n, axis, norm, overwrite_x, workers, plan)


def rfft2(x: ArrayLike, s: Integers = None, axes: Integers = (-2, -1), norm: str | None = None,
          overwrite_x: bool = False, workers: int | None = None, *, plan: None = None) -> Array:
    """Computes the bins up to Nyquist of a real signal, over two axes.

    >>> fft.rfft2(np.ones((4, 6))).shape
    (4, 4)
    """
    return fourier(R2C, x, s, axes, norm, overwrite_x, workers, plan, several=True)


def rfftn(x: ArrayLike, s: Integers = None, axes: Integers = None, norm: str | None = None, overwrite_x: bool = False,
          workers: int | None = None, *, plan: None = None) -> Array:
    """Computes the bins up to Nyquist of a real signal, over any axes.

    >>> fft.rfftn(np.ones((2, 4, 6))).shape
    (2, 4, 4)
    """
    return fourier(R2C, x, s, axes, norm, overwrite_x, workers, plan, several=True)


def irfft(x: ArrayLike, n: int | None = None, axis: int = -1, norm: str | None = None, overwrite_x: bool = False,
          workers: int | None = None, *, plan: None = None) -> Array:
    """Computes the inverse of `rfft`, along one axis.

    >>> abs(fft.irfft([4, 0, 0]))
    array([1., 1., 1., 1.])
    """
    return fourier(C2R, x, n, axis, norm, overwrite_x, workers, plan)


def irfft2(x: ArrayLike, s: Integers = None, axes: Integers = (-2, -1), norm: str | None = None,
           overwrite_x: bool = False, workers: int | None = None, *, plan: None = None) -> Array:
    """Computes the inverse of `rfft2`, over two axes.

    >>> fft.irfft2(np.ones((4, 6))).shape
    (4, 10)
    """
    return fourier(C2R, x, s, axes, norm, overwrite_x, workers, plan, several=True)


def irfftn(x: ArrayLike, s: Integers = None, axes: Integers = None, norm: str | None = None, overwrite_x: bool = False,
           workers: int | None = None, *, plan: None = None) -> Array:
    """Computes the inverse of `rfftn`, over any axes.

    >>> fft.irfftn(np.ones((2, 4, 6))).shape
    (2, 4, 10)
    """
    return fourier(C2R, x, s, axes, norm, overwrite_x, workers, plan, several=True)


def hfft(x: ArrayLike, n: int | None = None, axis: int = -1, norm: str | None = None, overwrite_x: bool = False,
         workers: int | None = None, *, plan: None = None) -> Array:
    """Computes the real spectrum of a Hermitian signal, from its first half, along one axis.

    >>> abs(fft.hfft(np.ones(3)))
    array([4., 0., 0., 0.])
    """
    return fourier(C2R, x, n, axis, norm, overwrite_x, workers, plan, hermitian=True)


def hfft2(x: ArrayLike, s: Integers = None, axes: Integers = (-2, -1), norm: str | None = None,
          overwrite_x: bool = False, workers: int | None = None, *, plan: None = None) -> Array:
    """Computes the real spectrum of a Hermitian signal, from its first half, over two axes.

    >>> fft.hfft2(np.ones((4, 6))).shape
    (4, 10)
    """
    return fourier(C2R, x, s, axes, norm, overwrite_x, workers, plan, several=True, hermitian=True)


def hfftn(x: ArrayLike, s: Integers = None, axes: Integers = None, norm: str | None = None, overwrite_x: bool = False,
          workers: int | None = None, *, plan: None = None) -> Array:
    """Computes the real spectrum of a Hermitian signal, from its first half, over any axes.

    >>> fft.hfftn(np.ones((2, 4, 6))).shape
    (2, 4, 10)
    """
    return fourier(C2R, x, s, axes, norm, overwrite_x, workers, plan, several=True, hermitian=True)


def ihfft(x: ArrayLike, n: int | None = None, axis: int = -1, norm: str | None = None, overwrite_x: bool = False,
          workers: int | None = None, *, plan: None = None) -> Array:
    """Computes the inverse of `hfft`, along one axis.

    >>> abs(fft.ihfft([4, 0, 0, 0]))
    array([1., 1., 1.])
    """
    return fourier(R2C, x, n, axis, norm, overwrite_x, workers, plan, hermitian=True)


def ihfft2(x: ArrayLike, s: Integers = None, axes: Integers = (-2, -1), norm: str | None = None,
           overwrite_x: bool = False, workers: int | None = None, *, plan: None = None) -> Array:
    """Computes the inverse of `hfft2`, over two axes.

    >>> fft.ihfft2(np.ones((4, 6))).shape
    (4, 4)
    """
    return fourier(R2C, x, s, axes, norm, overwrite_x, workers, plan, several=True, hermitian=True)


def ihfftn(x: ArrayLike, s: Integers = None, axes: Integers = None, norm: str | None = None, overwrite_x: bool = False,
           workers: int | None = None, *, plan: None = None) -> Array:
    """Computes the inverse of `hfftn`, over any axes.

    >>> fft.ihfftn(np.ones((2, 4, 6))).shape
    (2, 4, 4)
    """
    return fourier(R2C, x, s, axes, norm, overwrite_x, workers, plan, several=True, hermitian=True)


def dct(x: ArrayLike, type: int = 2, n: int | None = None, axis: int = -1, norm: str | None = None,
        overwrite_x: bool = False, workers: int | None = None, orthogonalize: bool | None = None) -> Array:
    """Computes the discrete cosine transform of type 1 to 4, along one axis.

    >>> abs(fft.dct([1, 1, 1, 1])).round()
    array([8., 0., 0., 0.])
    """
    return trigonometric(DCT1, False, x, type, n, axis, norm, overwrite_x, workers, orthogonalize)


def dctn(x: ArrayLike, type: int = 2, s: Integers = None, axes: Integers = None, norm: str | None = None,
         overwrite_x: bool = False, workers: int | None = None, orthogonalize: bool | None = None) -> Array:
    """Computes the discrete cosine transform of type 1 to 4, over any axes.

    >>> abs(fft.dctn([[1, 1], [1, 1]]).ravel()).round()
    array([16.,  0.,  0.,  0.])
    """
    return trigonometric(DCT1, False, x, type, s, axes, norm, overwrite_x, workers, orthogonalize, several=True)


def idct(x: ArrayLike, type: int = 2, n: int | None = None, axis: int = -1, norm: str | None = None,
         overwrite_x: bool = False, workers: int | None = None, orthogonalize: bool | None = None) -> Array:
    """Computes the inverse of `dct` of that type, along one axis.

    >>> fft.idct(fft.dct([1, 2]))
    array([1., 2.])
    """
    return trigonometric(DCT1, True, x, type, n, axis, norm, overwrite_x, workers, orthogonalize)


def idctn(x: ArrayLike, type: int = 2, s: Integers = None, axes: Integers = None, norm: str | None = None,
          overwrite_x: bool = False, workers: int | None = None, orthogonalize: bool | None = None) -> Array:
    """Computes the inverse of `dctn` of that type, over any axes.

    >>> fft.idctn(fft.dctn([[1, 2]]))
    array([[1., 2.]])
    """
    return trigonometric(DCT1, True, x, type, s, axes, norm, overwrite_x, workers, orthogonalize, several=True)


def dst(x: ArrayLike, type: int = 2, n: int | None = None, axis: int = -1, norm: str | None = None,
        overwrite_x: bool = False, workers: int | None = None, orthogonalize: bool | None = None) -> Array:
    """Computes the discrete sine transform of type 1 to 4, along one axis.

    >>> abs(fft.dst([1, -1, 1, -1])).round()
    array([0., 0., 0., 8.])
    """
    return trigonometric(DST1, False, x, type, n, axis, norm, overwrite_x, workers, orthogonalize)


def dstn(x: ArrayLike, type: int = 2, s: Integers = None, axes: Integers = None, norm: str | None = None,
         overwrite_x: bool = False, workers: int | None = None, orthogonalize: bool | None = None) -> Array:
    """Computes the discrete sine transform of type 1 to 4, over any axes.

    >>> abs(fft.dstn([[1, -1], [-1, 1]]).ravel()).round()
    array([ 0.,  0.,  0., 16.])
    """
    return trigonometric(DST1, False, x, type, s, axes, norm, overwrite_x, workers, orthogonalize, several=True)


def idst(x: ArrayLike, type: int = 2, n: int | None = None, axis: int = -1, norm: str | None = None,
         overwrite_x: bool = False, workers: int | None = None, orthogonalize: bool | None = None) -> Array:
    """Computes the inverse of `dst` of that type, along one axis.

    >>> fft.idst(fft.dst([1, 2]))
    array([1., 2.])
    """
    return trigonometric(DST1, True, x, type, n, axis, norm, overwrite_x, workers, orthogonalize)


def idstn(x: ArrayLike, type: int = 2, s: Integers = None, axes: Integers = None, norm: str | None = None,
          overwrite_x: bool = False, workers: int | None = None, orthogonalize: bool | None = None) -> Array:
    """Computes the inverse of `dstn` of that type, over any axes.

    >>> fft.idstn(fft.dstn([[1, 2]]))
    array([[1., 2.]])
    """
    return trigonometric(DST1, True, x, type, s, axes, norm, overwrite_x, workers, orthogonalize, several=True)

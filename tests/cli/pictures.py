"""Reads the tool's PNG pictures back as arrays of lightness, from 0 for black to 255 for white."""
import numpy as np
from PIL import Image

# Where the plot of a mono recording lies if no flag sets its size.
PLOT_TOP, PLOT_LEFT, PLOT_HEIGHT, PLOT_WIDTH = 32, 104, 513, 1200


def lightness(path):
    return np.asarray(Image.open(path).convert("L"))


def plot_of(path):
    """The plot alone, as [row from the top][column]."""
    return lightness(path)[PLOT_TOP:PLOT_TOP + PLOT_HEIGHT, PLOT_LEFT:PLOT_LEFT + PLOT_WIDTH]


def row_at(fraction):
    """The row that lies this fraction of the way up the plot."""
    return (PLOT_HEIGHT - 1) * (1 - fraction)


def column_at(fraction):
    """The column that lies this fraction of the way across."""
    return (PLOT_WIDTH - 1) * fraction

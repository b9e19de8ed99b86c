"""A plot may size a figure that was made for it, and no other."""

import matplotlib.pyplot as plt
from matplotlib.figure import Figure

import symctsn as ct
from symctsn.display import canvas


def test_only_a_figure_made_for_the_plot_is_resized():
    grid = ct.sweep(1, bias=[1, 2], weight=[1, 2], gain=[1, 2], digits=3, workers=1)
    own = Figure(figsize=(5, 5))
    grid.plot(own.add_subplot())
    assert tuple(own.get_size_inches()) == (5, 5)

    made = grid.plot()
    plt.close(made.figure)
    size = tuple(made.figure.get_size_inches())
    assert size[0] > canvas.new_figure().get_figwidth()
    canvas.resize(made, 2, 2)
    assert tuple(made.figure.get_size_inches()) == size

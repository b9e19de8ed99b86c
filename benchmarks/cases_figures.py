"""The paper's figures, and section 9's curves."""

from harness import case


def _every_figure(*options):
    import contextlib
    import io
    import tempfile

    from symctsn.cli import main

    def work():
        with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()):
            if main(["figures", "--out", folder, *options]):
                raise RuntimeError("the figures were not drawn")

    return work


@case("Every figure, as PNG", seconds=120)
def every_figure():
    return _every_figure()


@case("Every figure, for tanh and weights [−3, 8]", seconds=120)
def every_figure_redrawn():
    return _every_figure("--sigmoid", "tanh", "--weight", "-3", "8")


@case("Mean boundaries, N = 1 to 30")
def mean_boundaries():
    from symctsn import mean_boundaries

    return lambda: [str(value) for value in mean_boundaries(range(1, 31)).upper]

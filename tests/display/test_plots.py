import matplotlib.pyplot as plt
import pytest

import symctsn as ct


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


def test_a_distribution_is_drawn_as_bars():
    found = ct.distribution(3)
    assert [bar.get_height() for bar in ct.plot(found).patches] == list(map(float, found))


def test_the_joint_law_has_on_across_and_off_up():
    law = ct.joint_distribution(2, ct.Ensemble(bias=(-3, 9)))
    assert ct.plot(law).images[0].get_array()[0, 2] == float(law[2, 0])


@pytest.mark.parametrize(
    ("result", "options", "cause"),
    [(3, {}, "cannot plot"), (None, {"colour": "red"}, "no option"), (None, {"ax": 3}, "axes")],
)
def test_bad_input(result, options, cause):
    with pytest.raises(ct.InputError, match=cause):
        ct.plot(result or ct.distribution(1), **options)

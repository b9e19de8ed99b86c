"""The limit as a law widens: its jumps, its picture, and the command."""

import json
import pickle
from functools import cache

import mpmath
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure
from support import agree, close
from sympy import Rational

import symctsn as ct

pytestmark = pytest.mark.slow


@cache
def with_a_kink():
    """With nothing saturated, an element is ON if θ − c/4 > 2. So none is, from c = 16."""
    return ct.limit_curve(ct.Ensemble(bias=(3, 6), self_weight=0), vary="weight", within=(10, 20))


@pytest.mark.parametrize(
    ("bias", "within", "jumps"),
    [
        ((3, 6), (20, 45), ["34.1690848104778"]),
        ((-7, -4), (10, 30), ["20.0000000000000"]),
        ((-10, 10), (1, 60), []),
    ],
)
def test_reference_jumps(bias, within, jumps):
    curve = ct.limit_curve(ct.Ensemble(bias=bias), vary="weight", within=within)
    assert [*map(str, curve.jumps)] == jumps


def test_a_merger_by_hand():
    """A tent of biases from 3 to 5 gives u = (3 − c·(1 − u)/4)²/2 while that is below 1/2.

    With s = c/4, the two roots merge where 2s·(3 − s) = 1.
    """
    ensemble = ct.Ensemble(bias=ct.box_power(2, "3/2", "5/2"), self_weight=0)
    curve = ct.limit_curve(ensemble, vary="weight", within=(10, 13))
    assert agree(curve.jumps, [(6 + 2 * sympy.sqrt(7)).evalf(20)], 14)


@settings(max_examples=3)
@given(st.lists(st.integers(3, 30), min_size=2, max_size=3, unique=True))
def test_every_jump_of_a_staircase_is_found(biases):
    """Equal point masses turn ON from the top down, each with the help of those above it."""
    count, ranked = len(biases), sorted(biases, reverse=True)
    scales = [Rational(4 * (bias - 2) * count, count - above) for above, bias in enumerate(ranked)]
    expected = sorted({min(scales[: above + 1]) for above in range(count)})
    law = ct.Mixture([(bias, Rational(1, count)) for bias in biases])
    curve = ct.limit_curve(ct.Ensemble(bias=law, self_weight=0), vary="weight", within=(0, 130))
    assert agree(curve.jumps, expected, 14)


def test_a_small_jump_on_a_slope_is_found():
    law = ct.Mixture([((-10, 10), "0.9995"), (3, "0.0005")])
    curve = ct.limit_curve(ct.Ensemble(bias=law, self_weight=0), vary="weight", within=(1, 18))
    # Until the point mass turns ON, a = 0.9995·(1/5 + c·a/40) + 0.0005. It does so if c·a < 4.
    assert agree(curve.jumps, [4 / Rational("0.30035")], 14)


def test_a_jump_may_be_at_the_scale_zero():
    about_the_boundary = ct.Ensemble(bias=2, weight=0, self_weight=0)
    assert ct.limit_curve(about_the_boundary, vary="bias", within=(0, 1)).jumps == (0,)


def test_a_steep_stretch_is_no_jump():
    """Half of the elements stop being ON within a ten-millionth of the range, but along a line."""
    bias, own = ("2.9999999", "3.0000001"), ct.Mixture([(-1, "1/2"), (1, "1/2")])
    curve = ct.limit_curve(ct.Ensemble(bias, 0, own), vary="self_weight", within=(0, 2))
    assert curve.jumps == ()
    assert agree([curve.on[0], curve.on[-1]], [1, "0.5"], 5)


@pytest.mark.parametrize(
    ("laws", "vary", "within"),
    [
        ({"bias": (3, 6), "weight": (-34, 34)}, "bias", (1.2, 1.8)),
        ({"bias": (3, 6), "weight": (-34, 34)}, "self-weight", (9, 11)),
    ],
)
def test_the_limit_differs_either_side_of_each_jump(laws, vary, within):
    curve = ct.limit_curve(ct.Ensemble(**laws), vary=vary, within=within)
    field = vary.replace("-", "_")
    centre = getattr(curve.ensemble, field).centre

    def active(scale):
        ensemble = ct.Ensemble(**laws | {field: (centre - scale, centre + scale)})
        return ct.large_n_limit(ensemble, digits=6).active

    assert len(curve.jumps) == (2 if vary == "bias" else 1)
    for jump in curve.jumps:
        exact, gap = sympy.Rational(str(jump)), sympy.Rational(1, 10**13)
        assert abs(active(exact + gap) - active(exact - gap)) > 0.01
    assert str(active(curve.scales[7])) == str(curve.active[7])


def test_a_jump_with_a_degree():
    """With weights of 1, an element is ON if its bias and its ON senders add up to over 2."""
    bias = ct.Mixture([(0.5, "3/4"), ((-0.5, 1.5), "1/4")])
    ensemble = ct.Ensemble(bias=bias, weight=1, self_weight=0)
    (jump,) = ct.limit_curve(ensemble, vary="bias", within=(1.85, 2), degree=4).jumps

    def gain(on, width):
        needs = [1.5 - senders for senders in range(6)]  # Above the middle bias.
        chances = [3 * (need < 0) / 4 + min(max(1 - need / width, 0), 2) / 8 for need in needs]
        counts = [mpmath.exp(-4 * on) * (4 * on) ** n / mpmath.factorial(n) for n in range(6)]
        return 1 - on - sum(count * (1 - of) for count, of in zip(counts, chances, strict=True))

    def equations(on, width):
        return gain(on, width), mpmath.diff(lambda share: gain(share, width), on)

    with mpmath.workdps(25):
        assert close(jump, mpmath.findroot(equations, (0.05, 1.8))[1], 14)


def test_it_is_a_result():
    curve = with_a_kink()
    assert "At 16.0000000000000 the ACTIVE share jumps from 0 to 1.00000." in repr(curve)
    record = json.loads(curve.to_json())
    assert (record["jumps"], record["within"]) == (["16.0000000000000"], ["10", "20"])
    assert curve.to_csv().startswith("scale,on,off,active,jump\n10,1.00000,0,0,\n")
    assert curve.to_frame()["jump"].dropna().tolist() == [16]
    assert len(curve.to_latex().splitlines()) > len(curve.scales) > 60
    stored = pickle.dumps(curve)
    assert pickle.loads(stored) == curve
    assert b"transitions" not in stored


def test_its_picture_breaks_at_the_jump_and_takes_finite_sizes():
    ax = with_a_kink().plot(Figure().add_subplot(), sizes=[4])
    lines = {line.get_label(): line for line in ax.lines}
    assert [text.get_text() for text in ax.get_legend().get_texts()] == [
        *("ON", "OFF", "ACTIVE", "jump at 16", "ACTIVE, N = 4")
    ]
    assert lines["ON"].get_xydata()[-1].tolist() == [16, 1]
    finite = ct.Ensemble(bias=(3, 6), weight=(-5, 5), self_weight=0)
    assert close(lines["ACTIVE, N = 4"].get_ydata()[-1], ct.distribution(4, finite).mean() / 4, 2.5)


def test_the_picture_of_one_limit_has_its_shares():
    ax = ct.large_n_limit(ct.Ensemble(self_weight=0)).plot(Figure().add_subplot())
    assert agree([bar.get_height() for bar in ax.patches], [11 / 30, 11 / 30, 4 / 15], 14)


@pytest.mark.parametrize(
    ("laws", "options", "words"),
    [
        ({}, {"within": (5, 1)}, "reversed"),
        ({}, {"within": (-1, 1)}, "negative"),
        ({}, {"vary": "input"}, "bias"),
        ({"elements": {...: {"bias": 1}}}, {"vary": "bias"}, "changes nothing"),
        ({"elements": {0: {"bias": 1}}}, {}, "all alike"),
        ({"connectivity": 0.5}, {"degree": 2}, "own must be 1"),
    ],
)
def test_refusals(laws, options, words):
    with pytest.raises(ct.InputError, match=words):
        ct.limit_curve(ct.Ensemble(**laws), **{"vary": "weight", "within": (1, 2)} | options)


def test_the_command_gives_a_limit(run):
    record = json.loads(run("limit --degree 3 --digits 6 --format json").out)
    assert (record["degree"], record["results"][0]["active"]) == ("3", "0.443860")
    at_kink = run("limit --bias -7 -4 --weight -20 20 --digits 2 --format csv")
    assert at_kink.out.splitlines()[1] == "0,0,1.0,,"
    assert "kink" in at_kink.err


def test_the_command_draws_a_curve(run, tmp_path):
    picture = tmp_path / "limit.svg"
    words = "limit --bias 3 6 --self-weight 0 0 --vary weight --within 10 20 --sizes 3 --plot"
    assert run(*words.split(), picture).out == repr(with_a_kink()) + "\n"
    assert "ACTIVE, N = 3" in picture.read_text()


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--vary weight", "--within LO HI"),
        ("--within 1 2", "--vary NAME"),
        ("--architecture ring", "No such option"),
        ("--sizes 10", "give --vary"),
        ("--vary bias --within 1 2 --sizes 10", "give --plot"),
        ("--vary bias --within 1 2 --degree 5 --sizes 3 --plot {picture}", "too small"),
    ],
)
def test_the_command_refuses(refused, tmp_path, options, words):
    assert words in refused("limit", *options.format(picture=tmp_path / "limit.png").split())

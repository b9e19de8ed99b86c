"""What `--plot` draws around one M, and `--log`."""

import pytest

import symctsn as ct
from symctsn.display import canvas
from symctsn.questions import surroundings


@pytest.fixture
def picture(run, monkeypatch, tmp_path):
    """The axes that a command draws. It must print what it would without them."""

    def draw(command, *more):
        saved = []
        monkeypatch.setattr(canvas, "save", lambda figure, _: saved.append(figure))
        ran = run(*command.split(), "--plot", tmp_path / "p.png", *more)
        assert ran == run(command)
        assert ran.status == 0
        return saved[0].axes[0]

    return draw


def bars(ax):
    return {round(bar.get_center()[0]): bar.get_height() for bar in ax.containers[0]}


def keys(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "asked"),
    [
        ("probability 4 3", {}),
        ("probability 4 N-1 --bistable", {"bistable": True}),
        ("probability 4 3 --tolerance 1e-6", {}),
        ("probability 4 3 --formula --exact", {}),
        ("probability 4 3 --method gaussian", {"method": "gaussian"}),
        ("sweep 4 3 --workers 1", {}),
    ],
)
def test_one_m_is_marked_in_the_whole_distribution(picture, command, asked):
    ax, law = picture(command), [*map(float, ct.distribution(4, digits=8, **asked))]
    assert bars(ax) == pytest.approx(dict(enumerate(law)), rel=1e-3)
    assert ax.lines[-1].get_xydata().tolist() == [[3, pytest.approx(law[3], rel=1e-4)]]
    assert keys(ax) == [f"P($M$ = 3) = {law[3]:.4g}"]


def test_a_graphs_own_distribution_is_drawn(picture, tmp_path):
    (path := tmp_path / "chain.txt").write_text("a -> b\nb -> c\n")
    law = map(float, ct.distribution(ct.Architecture.chain(3)))
    ax = picture(f"probability --architecture {path} 3 2")
    assert bars(ax) == pytest.approx(dict(enumerate(law)), rel=1e-3)


@pytest.mark.slow
def test_what_is_not_affordable_is_said_to_be_missing(picture, monkeypatch):
    monkeypatch.setattr(surroundings, "WHOLE_SECONDS", 0.01)
    monkeypatch.setattr(surroundings, "PART_SECONDS", 0.01)
    ax, ensemble = picture("probability 40 39 --weight -1 1"), ct.Ensemble(weight=(-1, 1))
    law, least = ct.distribution(40, ensemble, digits=6), min(bars(ax))
    assert 0 < least < 39
    assert bars(ax) == pytest.approx({m: float(law[m]) for m in range(least, 41)}, rel=1e-3)
    rest = float(law.cdf(least - 1))
    assert keys(ax)[1] == f"$M$ < {least}: not computed;\ntogether about {rest:.2g}"


def test_a_dear_probability_is_not_computed_twice(picture, monkeypatch):
    for limit in ("WHOLE", "PART", "REPEAT"):
        monkeypatch.setattr(surroundings, f"{limit}_SECONDS", 0)
    ax = picture("probability 4 1")
    assert ([*bars(ax)], ax.get_xlim()[0] < 0 < 4 < ax.get_xlim()[1]) == ([1], True)
    assert keys(ax)[1].startswith("other $M$ < 5: not computed")


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    [
        "probability 3 1",
        "probability 1:3 N-1",
        "probability 2 1 --formula",
        "density box --n 3 --weight 0 1",
        "chi L --active 1",
        "sample 3 --count 50 --seed 1 --compare",
        "sweep 2 --vary bias=1:2 --workers 1",
        "tune 1 --vary bias --maximize --within 1 2",
    ],
)
def test_log_reaches_the_picture(picture, command):
    assert picture(command, "--log").get_yscale() == "log"


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("probability 1000", "give --plot"),
        ("sample 3 --count 1e12", "give --plot"),
        ("probability 3 --elements --plot {}", "not for --elements"),
        ("probability 3 --element 1 --plot {}", "not for --elements"),
        ("sample 3 --elements --plot {}", "not for --elements"),
        ("classify missing.ns --plot {}", "--compare"),
    ],
)
def test_log_is_refused_where_it_has_no_use(refused, tmp_path, command, cause):
    assert cause in refused(command.format(tmp_path / "p.png") + " --log")


def test_the_mark_shows_no_more_digits_than_were_asked_for(picture):
    (text,) = picture("probability 10 3 --digits 2").get_legend().get_texts()
    assert text.get_text().endswith(f"= {ct.probability(10, 3, digits=2)}")


def test_a_value_near_1_is_not_marked_as_certain(picture):
    assert keys(picture("probability 30 30")) == ["P($M$ = 30) = 1.000"]


@pytest.mark.slow
def test_a_tuned_range_is_labelled_to_the_digits_asked_for(picture):
    found = ct.tune(1, vary="bias", at_least="1/3", digits=2)
    assert keys(picture("tune 1 --vary bias --at-least 1/3 --digits 2"))[-1].endswith(
        f": {found.probability}"
    )

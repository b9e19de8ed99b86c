"""The errata, as a LaTeX document and as the Markdown of docs/errata.md.

`python -m symctsn.display.errata > docs/errata.md` writes that page from a fresh audit.
"""

import re
import sys
import textwrap
from collections.abc import Iterator, Sequence

import sympy

from symctsn.base.formats import latex_text
from symctsn.base.version import VERSION
from symctsn.paper.findings import Audit, Finding, heading, rows, tally
from symctsn.paper.normal_form import SAMPLE_DIGITS
from symctsn.paper.probes import MAX_COUNT
from symctsn.paper.symbols import LATEX_NAMES
from symctsn.paper.typeset import latex

_TITLE = "Errata for Saturation Probabilities of Continuous-Time Sigmoidal Networks"
_INTRODUCTION = (
    "The text checked is a transcription of R. D. Beer and B. Daniels (2010), arXiv:1010.1714. A "
    "slip in it may be the transcription's, so compare with your own copy.",
    "Each formula is compared with what symctsn derives from the definitions. The formulas that it "
    "calls are taken as already corrected, so a slip counts once. The abbreviations β and γ of A.6 "
    "are written out in each G term. The bias and self-weight ranges have positive width, since "
    "the text divides by it. Where cases overlap, the first is taken. An antiderivative may be off "
    "by a constant, which is removed before values are compared.",
)
_TERMS = {
    "holds": "true under the assumptions that the text states",
    "conditional": "true only under a further condition, which is given",
    "fails": "false as it stands",
    "unknown": "not decided, which is never a pass",
    "symbolic proof": "the difference simplifies to zero in every case of the assumptions",
    "exact instances": "equal in exact arithmetic on a fixed set of inputs",
    "high-precision samples": f"equal to {SAMPLE_DIGITS} digits on a fixed set of inputs",
}
_GREEK = {
    "β": r"\beta",
    "γ": r"\gamma",
    "ρ": r"\rho",
    "χ": r"\chi",
    "Θ": r"\Theta",
    "Λ": r"\Lambda",
    "Ω": r"\Omega",
    "≤": r"\le",
}
_NAMES = {
    **{symbol.name: shown for symbol, shown in LATEX_NAMES.items()},
    **{f"Theta_hat_{side}": rf"\hat\Theta_{side}" for side in "RL"},
    **{"mu": r"\mu", "sigma": r"\sigma", "w**2": "w^2", "G_x2": "G_{x^2}"},
}
_SYMBOL = re.compile(
    rf"(\b(?:{'|'.join(map(re.escape, _NAMES))}|[A-Z]_[RLx])\b|[{''.join(_GREEK)}](?:_[RL])?)"
)
_PREAMBLE = r"""\documentclass[10pt]{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,amssymb,graphicx,longtable}
\setlength{\parindent}{0pt}
\frenchspacing
\setlength{\parskip}{4pt}
\newsavebox{\formula}
\newcommand{\fit}[1]{\sbox{\formula}{$\displaystyle #1$}%
  \ifdim\wd\formula>\linewidth\resizebox{\linewidth}{!}{\usebox{\formula}}\else\usebox{\formula}\fi}
\newenvironment{finding}{\begin{list}{}{\setlength{\leftmargin}{2.9cm}\setlength{\labelwidth}{2.7cm}%
  \setlength{\itemsep}{0pt}\renewcommand{\makelabel}[1]{\textit{##1}\hfil}}%
  \raggedright\lineskip=4pt\lineskiplimit=4pt}{\end{list}}
\begin{document}"""


def as_latex(audit: Audit, in_full: bool) -> str:
    """A document for pdflatex: the errata, or each finding in full, and then a summary."""
    parts = [_PREAMBLE, rf"\section*{{\raggedright {_TITLE}}}", *map(_prose, _INTRODUCTION)]
    parts.append(_prose(f"{tally(audit)} Written by symctsn {VERSION}."))
    for finding in audit.values() if in_full else _slips(audit):
        items = (rf"\item[{name}] {_typeset(value)}" for name, value in rows(finding, not in_full))
        body = "\n".join([r"\begin{finding}", *items, r"\end{finding}"])
        parts.append(rf"\subsection*{{{_prose(heading(finding))}}}" + f"\n{body}")
    columns, cells = (summary := audit._summary()).columns, summary.rows
    table = [" & ".join(map(_prose, row)) + r" \\" for row in (columns, *cells)]
    table[0] += r" \hline \endhead"
    opening = r"\section*{Every formula checked}\footnotesize\begin{longtable}{llllp{5.2cm}}"
    parts.append("\n".join([opening, *table, r"\end{longtable}", r"\end{document}"]))
    return "\n\n".join(parts)


def as_markdown(audit: Audit) -> str:
    """The page docs/errata.md."""
    parts = [
        f"# {_TITLE}",
        "<!-- Written by `python -m symctsn.display.errata > docs/errata.md`. Do not edit. -->",
        *(textwrap.fill(paragraph, 100) for paragraph in (*_INTRODUCTION, tally(audit))),
        _USE,
        _table(["term", "meaning"], [[f"`{term}`", meaning] for term, meaning in _TERMS.items()]),
        "## Slips and conditions",
    ]
    for finding in _slips(audit):
        parts.append(f"### {_escaped(heading(finding))}")
        for label, value in rows(finding, errata=True):
            inline = isinstance(value, str) or value.is_Rational
            shown = f" {_escaped(str(value))}" if inline else f"\n\n```math\n{latex(value)}\n```"
            parts.append(f"**{label.capitalize()}:**{shown}")
    columns, cells = (summary := audit._summary()).columns, summary.rows
    listed = [[f"`{id}`", *map(_escaped, rest)] for id, *rest in cells]
    return "\n\n".join([*parts, "## Every formula checked", _table(columns, listed)])


_USE = f"""```sh
symctsn verify                              # a summary
symctsn verify theta-R                      # one formula in full
symctsn verify --format latex > errata.tex  # this page, for pdflatex
```

To check the version in your copy, write it in SymPy. Symbols and functions are matched by name,
with arguments in the order that `symctsn verify ID` shows. `line=` picks one line of a formula that
has several.

```python
import sympy
import symctsn as ct

ct.verify("h-limit")["h-limit"].symbols  # {{'m': m, 'n': n, 'x': x}}
n, m, x = sympy.symbols("n m x")
ct.verify("h-limit", expression=x ** (n + m + 1) * sympy.beta(n + 1, m + 1))
```

An expression that is not proved is also tried in every self-weight regime, at degrees and sizes up
to {MAX_COUNT} (less widely where the true value is slow to find), and on both sides of each
linear condition in it. If it has a branch that these inputs cannot reach, the verdict is
`unknown`."""


def _slips(audit: Audit) -> Iterator[Finding]:
    return (finding for finding in audit.values() if finding.verdict != "holds")


def _table(columns: Sequence[str], cells: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (columns, ["---"] * len(columns), *cells))


def _escaped(words: str) -> str:
    return re.sub(r"[*<|]", r"\\\g<0>", words)


def _prose(words: str) -> str:
    """Text for LaTeX, with the names of symbols, and letters with a subscript, set as symbols."""
    parts = _SYMBOL.split(words)
    parts[::2] = map(latex_text, parts[::2])
    parts[1::2] = (f"${_NAMES.get(name) or _subscripted(name)}$" for name in parts[1::2])
    return "".join(parts)


def _subscripted(name: str) -> str:
    letter, _, subscript = name.partition("_")
    return _GREEK.get(letter, letter) + (f"_{{{subscript}}}" if subscript else "")


def _typeset(value: str | sympy.Basic) -> str:
    """A formula that stays on the page. Plain brackets let a line break inside them; a block of
    cases cannot break, so it shrinks."""
    if isinstance(value, str):
        return _prose(value)
    depth, code = 0, ""
    for piece in re.split(r"(\\begin\{cases\}|\\end\{cases\})", latex(value)):
        if piece == r"\begin{cases}":
            code += piece if depth else rf"\fit{{{piece}"
            depth += 1
        elif piece == r"\end{cases}":
            depth -= 1
            code += piece if depth else piece + "}"
        else:
            code += piece if depth else re.sub(r"\\(left|middle|right)(?![a-z])", "", piece)
    return rf"$\displaystyle {code}$"


if __name__ == "__main__":
    from symctsn.paper.verification import verify

    sys.stdout.buffer.write(f"{as_markdown(verify())}\n".encode())

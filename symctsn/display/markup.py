"""A short document of prose, formulas and tables, as Markdown or as LaTeX.

In prose, mathematics stands between $ signs, code between backticks, and the names of the audit's
symbols are set as the paper sets them.
"""

import re
import textwrap
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from symctsn.paper.symbols import LATEX_NAMES
from symctsn.results.formats import latex_text

_GREEK = {
    "β": "beta",
    "γ": "gamma",
    "δ": "delta",
    "ρ": "rho",
    "Γ": "Gamma",
    "χ": "chi",
    "Θ": "Theta",
    "Λ": "Lambda",
    "Ω": "Omega",
}
_NAMES = {
    **{symbol.name: shown for symbol, shown in LATEX_NAMES.items() if "_" in symbol.name},
    **{f"Theta_hat_{side}": rf"\hat\Theta_{side}" for side in "RL"},
    **{"mu": r"\mu", "sigma": r"\sigma", "w**2": "w^2", "G_x2": "G_{x^2}"},
}
_SYMBOL = re.compile(
    rf"\b(?:{'|'.join(map(re.escape, _NAMES))}|[A-Zb]_[RLx])\b|[{''.join(_GREEK)}](?:_[RL12])?"
)
_SIGNS = str.maketrans({"§": r"\S{}", "≤": r"$\le$", "∫": r"$\int$", "·": r"$\cdot$", "−": "$-$"})
_SHORT = 8  # Rows of a table that stays on one page, with the text before it.
_PREAMBLE = r"""\documentclass[10pt]{article}
\usepackage[margin=1.8cm]{geometry}
\usepackage{amsmath,amssymb,array,graphicx,longtable}
\setlength{\parindent}{0pt}
\setlength{\parskip}{4pt}
\setlength{\LTpre}{4pt}\setlength{\LTpost}{4pt}\setlength{\LTleft}{0pt}
\frenchspacing\raggedright\raggedbottom
\renewcommand{\arraystretch}{1.25}
\newcommand{\gt}{>}\newcommand{\lt}{<}
\newcolumntype{T}[1]{>{\raggedright\arraybackslash}p{\dimexpr#1\linewidth-2\tabcolsep}}
\newsavebox{\formula}
\newcommand{\fit}[1]{\sbox{\formula}{$\displaystyle #1$}%
  \ifdim\wd\formula>.9\linewidth\resizebox{.9\linewidth}{!}{\usebox{\formula}}\else\usebox{\formula}\fi}
\newenvironment{finding}{\begin{list}{}{\setlength{\leftmargin}{2.9cm}\setlength{\labelwidth}{2.7cm}%
  \setlength{\itemsep}{0pt}\renewcommand{\makelabel}[1]{\textit{##1}\hfil}}%
  \lineskip=4pt\lineskiplimit=4pt}{\end{list}}
\begin{document}"""


class Heading(NamedTuple):
    level: int
    words: str


class Display(NamedTuple):
    """Labelled formulas, one under another."""

    rows: Sequence[tuple[str, str]]


class CellGrid(NamedTuple):
    """A table. Each column has its share of the width of a printed page."""

    columns: dict[str, float]
    rows: Sequence[Sequence[str]]


class Raw(str):
    """Source that is already in the language of the document."""


Block = Heading | Display | CellGrid | Raw | str


def markdown(blocks: Iterable[Block]) -> str:
    """A page that reads well as text too."""

    def prose(words: str) -> str:
        return _marked(words, lambda text: re.sub(r"[*<|]", r"\\\g<0>", text), "`{}`".format)

    def written(block: Block) -> str:
        if isinstance(block, Heading):
            return f"{'#' * block.level} {prose(block.words)}"
        if isinstance(block, Display):
            rows = (rf"&\text{{{label}}} &&{formula}" for label, formula in block.rows)
            body = " \\\\[1ex]\n".join(rows)
            return f"```math\n\\begin{{aligned}}\n{body}\n\\end{{aligned}}\n```"
        if isinstance(block, CellGrid):
            cells = (block.columns, ["---"] * len(block.columns), *block.rows)
            return "\n".join(f"| {' | '.join(map(prose, row))} |" for row in cells)
        if isinstance(block, Raw):
            return block
        whole = re.sub(r"\$.*?\$| [-+>\d]", lambda kept: kept[0].replace(" ", "\0"), prose(block))
        return textwrap.fill(whole, 100, break_long_words=False, break_on_hyphens=False).replace(
            "\0", " "
        )

    return "\n\n".join(map(written, blocks))


def latex_document(blocks: Iterable[Block]) -> str:
    """A document for pdflatex, in ASCII."""

    def written(block: Block) -> str:
        if isinstance(block, Heading):
            kind = ("section", "subsection", "subsubsection")[block.level - 1]
            return rf"\{kind}*{{{latex_prose(block.words)}}}"
        if isinstance(block, Display):
            pairs = (
                rf"\textit{{{label}}} & $\displaystyle {formula}$" for label, formula in block.rows
            )
            body = " \\\\[2.5ex]\n".join(pairs)
            return f"\\begin{{tabular}}{{ll}}\n{body}\n\\end{{tabular}}\\par\\nopagebreak"
        if isinstance(block, CellGrid):
            layout = "".join(f"T{{{share}}}" for share in block.columns.values())
            head, *rows = (
                " & ".join(map(latex_prose, row)) for row in (block.columns, *block.rows)
            )
            kind, ending = ("longtable", r"\endhead") if len(rows) > _SHORT else ("tabular", "")
            lines = [
                rf"\nopagebreak{{\small\begin{{{kind}}}{{{layout}}}",
                rf"{head} \\ \hline {ending}",
            ]
            return "\n".join([*lines, *(rf"{row} \\" for row in rows), rf"\end{{{kind}}}}}"])
        return block if isinstance(block, Raw) else latex_prose(block)

    return "\n\n".join([_PREAMBLE, *map(written, blocks), r"\end{document}"])


def latex_prose(words: str) -> str:
    """Prose in LaTeX."""

    def text(part: str) -> str:
        return latex_text(part).translate(_SIGNS)

    return _marked(words, text, lambda code: rf"\texttt{{{latex_text(code)}}}")


def _marked(words: str, text: Callable[[str], str], code: Callable[[str], str]) -> str:
    def written(part: str) -> str:
        if part.startswith("$"):
            return part
        if part.startswith("`"):
            return code(part[1:-1])
        if not _SYMBOL.fullmatch(part):
            return text(part)
        letter, _, subscript = part.partition("_")
        plain = f"\\{_GREEK[letter]}" if letter in _GREEK else letter
        if subscript:
            plain += f"_{subscript}"
        return f"${_NAMES.get(part, plain)}$"

    return "".join(map(written, re.split(rf"(\$.*?\$|`.*?`|{_SYMBOL.pattern})", words)))

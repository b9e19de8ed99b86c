"""What a reader should change in the paper, in its own notation. Mathematics is between $ signs.

The audit checks each correction in full, where its formula stands in `printed`. These are the parts
of it that differ. Markdown would spoil `\\,`, `|`, `*` and `<` in a line of text, so none is there.
"""

from typing import NamedTuple

from symctsn.paper import consequences


class Change(NamedTuple):
    """One `fault` of some formulas and its `remedy`, and the part as `printed` and as to `read`.

    The `remark` adds what those do not show. The `effect` is on a result at the paper's own ranges.
    In it, PRINTED and TRUE stand for the two numbers that `consequence` computes. `transcription`
    says why the slip may not be the paper's.
    """

    ids: str
    fault: str
    remedy: str
    printed: str = ""
    read: str = ""
    remark: str = ""
    effect: str = ""
    consequence: consequences.Consequence | None = None
    transcription: str = ""


_LOW, _HIGH = r"w^{\mathrm{self}}_{\min}", r"w^{\mathrm{self}}_{\max}"
_CLIPPED = r"\left[\tilde I(w) - x\right]_{\theta_{\min}}^{\theta_{\max}}"
_ROOT = r"\pm\left(\frac{w}{%d} + \frac12\right)\sqrt{w(w-4)} - \frac{w^2}{%d}"
_BRACE = r"\left[\sum_{k=0}^{h-1}\cdots - \sum_{k=h}^{t+1}\cdots\right]"
_LIMIT = r"\frac{%sx^{%s}\,\Gamma(n+2)\,\Gamma(m+1)}{(n+1)\,%s\Gamma(n+m+2)}"
_ORDERED = r"a+c \le x \le %s, \qquad %s \le x \le b+d, \qquad %s \le x \le %s"
_MEAN = r"\int_{-\infty}^{\infty}\left(\hat B_R(x) - \hat A_R(x)\right) g(x;\mu_R,\sigma_R)\,dx"

_OF_PROBABILITIES = (
    Change(
        "theta-R theta-L",
        r"$\Theta_R$ and $\Theta_L$ are wrong above $w = 4$",
        "Divide $w$ and $w^2$ by 4, not 2",
        _ROOT % (2, 2),
        _ROOT % (4, 4),
        remark=r"The sign is $+$ in $\Theta_R$ and $-$ in $\Theta_L$. As printed, each jumps by "
        "$-4$ at $w = 4$.",
        effect="It enters $F$, and so every probability. A lone element is ACTIVE with "
        "probability PRINTED in place of TRUE.",
        consequence=consequences.one_element_active,
    ),
    Change(
        "eq-3.3",
        "$F_R$ and $F_L$ lack a shift",
        r"Subtract $\theta_{\min}$ from the integrand",
        _CLIPPED,
        _CLIPPED + r" - \theta_{\min}",
        remark="Appendix A.1 and Eq. 4.1 have the shift.",
        effect=r"Every $\chi$ would be too small by 1/2. One of two elements is then ACTIVE with "
        "probability PRINTED in place of TRUE. A reader who goes by Eq. 4.1 is spared.",
        consequence=consequences.one_of_two_active,
    ),
    Change(
        "p-coefficient q-coefficient-R",
        "$p_r^t$ and ${}_Rq_s^t$ lack a binomial",
        "Take it into the brace",
        "p_r^t = " + _BRACE,
        r"p_r^t = \binom{t}{r}" + _BRACE,
        remark=r"Likewise ${}_Rq_s^t$ needs $\binom{t}{s}$, which ${}_Lq_s^t$ has.",
        effect=r"It enters $\rho$ through Eq. A.2, once a box is raised to the third power, and "
        "so the probabilities from $N = 5$. For $U = 3$ and $A = 1$, the term $j = 0$ of "
        r"$\rho_R(-15)$ is PRINTED in place of TRUE.",
        consequence=consequences.density_without_binomials,
        transcription="A brace that starts one factor late is easily made in copying.",
    ),
    Change(
        "h-limit h-cases",
        "$h(x)$ is $m$ times too small",
        r"Drop the factor $m$, and write $(-1)^m/(-1/x)^m$ as $x^m$",
        _LIMIT % ("(-1)^m ", "n+1", r"(-1/x)^m\,m\,"),
        _LIMIT % ("", "n+m+1", ""),
        remark="This is the limit at $v = x$, and the last case of $h(v)$. Without the second "
        "change it has no value at $x = 0$. The fourth case of $h(v)$ needs the case $x = 0$ too, "
        "as its own entry says.",
        effect="Through Eq. A.3, the text reads $h$ at $v = x$ for the piece of the half box that "
        "ends at 0. So it "
        r"enters $\rho$, and the probabilities from $N = 6$. For $U = 2$ and $A = 3$, the "
        r"term $j = 0$ of $\rho_R(-5)$ is PRINTED in place of TRUE.",
        consequence=consequences.density_with_printed_h,
    ),
    Change(
        "G-theta-A-L",
        r"$G_{\hat\Theta_L(\hat A_L)}$ has a wrong subscript",
        r"${}_L\beta$ for ${}_R\beta$, and clip as for side L",
        r"{}_LG_{x^2}({}_R\beta_{\max})",
        r"{}_LG_{x^2}({}_L\beta_{\max})",
        remark="Outside the paper's ranges it also needs the correction of side L's other terms.",
        effect=r"It enters ${}_L\hat\chi$, and so the approximation. At the ranges of Figure 4, "
        "five elements are all ACTIVE with probability PRINTED in place of TRUE.",
        consequence=consequences.approximate_all_active,
        transcription="One letter of a subscript is easily misread.",
    ),
)

_OF_OTHER_RESULTS = (
    Change(
        "mean-boundaries mean-boundary-steps",
        r"$\langle u \rangle$ and $\langle l \rangle$ ignore feedback",
        "The element must not feed back",
        remark=r"$P(\tilde{\mathcal R}_A^{N-1})$ takes the other $N - 1$ elements for a network "
        "of their own. A member of the network feeds back into them, and changes their "
        "statuses. Section 9 also assumes symmetric weights.",
        effect="At $N = 5$, the mean upper boundary of a member is about TRUE, against the "
        "printed PRINTED. That is the mean over 400,000 random networks, to about 0.01. "
        "The lower one mirrors it. No probability changes.",
        consequence=consequences.mean_upper_boundary,
    ),
)

_AT_OTHER_RANGES = (
    Change(
        "G-A-R G-B-R G-xA-R G-xB-R G-theta-A-R G-theta-B-R",
        f"Side R's $G$ terms need ${_LOW} \\le 4$",
        r"Clip ${}_R\gamma$ as ${}_R\beta$ is, and end the $\hat\Theta$ terms with $\hat\Theta_R$",
        rf"{{}}_R\gamma = 2 - {_LOW} - \theta",
        rf"{{}}_R\gamma = \max(-2,\ 2 - {_LOW}) - \theta",
        remark=r"Here $\theta$ is either bias bound. In the two $\hat\Theta$ terms, the factor of "
        r"the last part is then $\hat\Theta_R(w^{\mathrm{self}}_{\min})$. Section 2 "
        "assumes a range across 4, but only for Eq. 2.2.",
        effect="Nothing, since the paper's self-weights lie across 4.",
    ),
    Change(
        "G-A-L G-B-L G-xA-L G-xB-L G-theta-B-L",
        f"Side L's need ${_LOW} \\le 4 \\le {_HIGH}$",
        r"Clip ${}_L\beta$ and ${}_L\gamma$, and end the $\hat\Theta$ terms with $\hat\Theta_L$",
        rf"{{}}_L\beta = 2 - {_HIGH} - \theta, \qquad {{}}_L\gamma = -2 - \theta",
        rf"{{}}_L\beta = \min(-2,\ 2 - {_HIGH}) - \theta, \qquad "
        rf"{{}}_L\gamma = \min(-2,\ 2 - {_LOW}) - \theta",
        remark=r"In the two $\hat\Theta$ terms, the factor of the last part is then "
        r"$\hat\Theta_L(w^{\mathrm{self}}_{\min})$.",
        effect="Nothing, since the paper's self-weights lie across 4.",
    ),
    Change(
        "eq-5.1 eq-5.2 eq-6.1 eq-6.2 rho-steps normal-mean normal-mean-steps chi-point-mass",
        "0/0 if a weight bound is 0",
        r"Cancel the bound in $b_R$ or $b_L$",
        r"\frac{b_R}{|w_{\min}|}, \qquad \frac{b_L}{|w_{\max}|}",
        r"\frac{1}{w_{\max} - w_{\min}}",
        remark="Section 5.2 assumes that neither bound is 0, but sections 3 and A.5 allow it.",
        effect="Nothing, since the paper's weights have both signs.",
    ),
    Change(
        "chi-hat",
        r"$\hat\chi$ has no value if $\sigma = 0$",
        r"It is then $\hat F(\mu)$",
        remark="That is so on one side if $U = 0$ and a weight bound is 0. The mean is then 0 too.",
        effect="Nothing, since the paper's weights have both signs.",
    ),
    Change(
        "all-active-limit",
        r"$P(\tilde{\mathcal R}_N^N)$ need not tend to 1",
        "Neither weight bound may be 0",
        remark="It does for the symmetric ranges of section 9. But sections 3 and A.5 allow a "
        "weight bound of 0. One boundary then stays put as $N$ grows, and the limit is 0 "
        "unless no bias lies beyond it.",
        effect="Nothing, since the paper's weights have both signs.",
    ),
)

_OF_NO_RESULT = (
    Change(
        "omega-cases",
        r"Wrong cases if $d - c \gt b - a$",
        "Swap $a + d$ and $b + c$ there",
        _ORDERED % ("a+d", "b+c", "a+d", "b+c"),
        _ORDERED % ("b+c", "a+d", "b+c", "a+d"),
        remark=r"These are the three middle cases of the block for $d - c \ge b - a$.",
        effect="Nothing. In Eq. A.2 the second box is the half box, which is never the wider.",
    ),
    Change(
        "eq-A.3",
        r"Wrong cases if $d - c \gt b - a$",
        "Order $a + d$ and $b + c$ by size",
        _ORDERED % ("a+d", "b+c", "a+d", "b+c"),
        r"\begin{gathered}a+c \le x \le \min(a+d, b+c), \qquad \max(a+d, b+c) \le x \le b+d, \\ "
        r"\text{and in the last case } b+c \le x \le a+d\end{gathered}",
        remark="These are the second, third and last cases. As printed, two of them overlap and "
        "the last is empty.",
        effect="Nothing. In Eq. A.2 the second box is the half box, which is never the wider.",
    ),
    Change(
        "omega-definition",
        r"The boxes of $\Omega$ are read at $x$",
        "Read them at $v$ and $x - v$",
        r"B_a^b(x)\,(x-v)^m\,B_c^d(x)",
        r"B_a^b(v)\,(x-v)^m\,B_c^d(x-v)",
        effect="Nothing. The cases that follow it read the boxes rightly.",
    ),
    Change(
        "h-hypergeometric",
        "$h(v)$ has no value at $x = 0$",
        "There, take $h(v) = (-1)^m v^{n+m+1}/(n+m+1)$",
        remark="The form with ${}_2F_1$ divides by $x$, so $x = 0$ needs a case of its own.",
        effect=r"Nothing. It concerns $\rho$ at one point, which no integral feels.",
    ),
    Change(
        "Q-polynomial",
        "A binomial of ${}_RQ$ has the wrong top",
        "$m$ for $U$",
        r"\binom{U}{k}",
        r"\binom{m}{k}",
        effect="Nothing. The coefficients that Eq. A.2 uses have the right top.",
        transcription="It is a single letter.",
    ),
    Change(
        "normal-variance-steps",
        "The variance is about the wrong mean",
        r"Centre it on ${}_R\mu_2(1)$, and cancel the weight bound in $b_R$",
        r"(x - {}_R\mu_2)^2\,\frac{b_R}{|w_{\min}|}",
        r"(x - {}_R\mu_2(1))^2\,\frac{1}{w_{\max} - w_{\min}}",
        remark=r"Each integral is over one input, and ${}_R\mu_2$ is the mean of all $A$. Without "
        "the second change, the lines are 0/0 if a weight bound is 0.",
        effect="Nothing. The variance that follows these lines is right.",
    ),
    Change(
        "chi-hat-steps",
        r"A step to ${}_R\hat\chi$ loses a factor",
        r"Restore $\theta_{\min}$",
        f"-{_MEAN}",
        rf"-\theta_{{\min}}{_MEAN}",
        remark="This is in the third line.",
        effect="Nothing. The next line has the factor.",
        transcription="One symbol is easily dropped in copying.",
    ),
    Change(
        "term-supports",
        "The second term's range is too short",
        r"End it at $U w_{\max}$",
        r"(A-1)w_{\min} + U w_{\max}",
        r"U w_{\max}",
        remark="The first term is read as $j = A$, and the second as the rest of the sum.",
        effect="Nothing. The range that the text concludes with is right.",
    ),
    Change(
        "integral-count",
        "Too many integrals if $M = 0$",
        "There are then $N(N+1)$",
        remark="No element has $N$ saturated others, so $(N-M+1)(N-M+2)$ is the count only for "
        r"$M \ge 1$.",
        effect="Nothing. It only counts the work.",
    ),
)

_CONVENTIONS = (
    Change(
        "eq-3.1",
        "The differentials are not in the usual order",
        "Put $dw$ last",
        r"dw\,dw_1 \cdots dw_{U+A}",
        r"dw_1 \cdots dw_{U+A}\,dw",
        remark="The outermost integral is over the self-weight's range. Read from the inside "
        "out, as is usual, the printed order gives the self-weight the range of a "
        r"coupling weight. The table has the average scaled to $\chi$.",
        effect="Nothing, if each range is taken to belong to its own weight, as the rest of the "
        "text does.",
    ),
    Change(
        "box-power-unit box-power-sign",
        "One box is 1/2 at its ends",
        "For $n = 1$, take the box itself",
        remark=r"Section 5.1 makes a box 1 at both ends, and no value of $\operatorname{sgn}(0)$ "
        "gives that.",
        effect="Nothing. No integral feels single points.",
    ),
    Change(
        "eq-A.1",
        "Doubled where two pieces meet",
        "Count each joint in one box only",
        remark="Section 5.1 makes each box include both ends. Leave out the upper end of every "
        "box but the last.",
        effect="Nothing. No integral feels single points.",
    ),
)

GROUPS = {
    "Slips that change a probability": _OF_PROBABILITIES,
    "A slip that changes another result": _OF_OTHER_RESULTS,
    "Formulas that fail only at other ranges": _AT_OTHER_RANGES,
    "Slips that change no result": _OF_NO_RESULT,
    "Conventions of writing": _CONVENTIONS,
}
"""Every change, by its consequence, the gravest first."""

REMARKS = (
    (
        "§1",
        r"Putting $\mathbf{Wx} + \mathbf I$ for $\mathbf y$ gives the form stated only if the time "
        "constants commute with the weights, as equal ones do. No probability is affected.",
    ),
    (
        "§1, §10",
        "A change of coordinates carries the dynamics over to tanh, but not the probabilities. It "
        "does not keep the parameters independent and uniform.",
    ),
    (
        "§7",
        r"The ON overlap starts at ${}_R^N\chi_D^{U-1}$ by Eq. 7.5 and 7.7 together. The text "
        "gives Eq. 7.5 as the reason for taking the larger of two lower bounds, which needs none.",
    ),
    ("Eq. 7.3", "$P_D^U$ lacks its superscript $N$."),
    ("Eq. 7.9", "It stands in section 9."),
    ("A.2", "The sum with signs has $n + 1$ terms, but $n$ pieces, as in Eq. A.1."),
    ("A.3", "$p_r^t$ depends on the piece $h$ too, and both $q_s^t$ on the piece $j$."),
    ("A.5", "It speaks of the first and the second term of Eq. 5.1, which is a single sum."),
    ("A.6", "In ${}_RG_x$ and ${}_RG_{x^2}$, $G(x)$ lacks its side."),
    ("A.7", "The means that it takes from section 5 are in section 8."),
    (
        "Figures 2, 6, 7, 8",
        r"Each caption has $[\theta_{\min}, \theta_{\min}]$ for $[\theta_{\min}, \theta_{\max}]$.",
    ),
)
"""Slips in wording and cross-references, with their places. No computation checks these."""

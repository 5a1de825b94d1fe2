"""Compare the text that a notebook has stored with the text that it shows now.

Words must be the same. A number may be off by a unit of its last digit, or by where an
optimiser stops on another machine. Pictures are not compared.
"""

import html
import math
import re

NUMBER = re.compile(r"(-?\d[\d,]*(?:\.(\d*))?(?:e([-+]?\d+))?)")
MARKUP = re.compile(r"(?s)<style.*?</style>|<[^>]*>")
SEARCH_ERROR, ZERO = 1e-4, 1e-9
KINDS = ["text/html", "text/markdown", "text/latex", "text/plain"]  # the first is shown


def _text(outputs):
    printed, shown = [], []
    for output in outputs:
        printed += output.get("text", [])
        data = output.get("data", {})
        if "image/png" not in data and (kinds := [k for k in KINDS if k in data]):
            text = "".join(data[kinds[0]])
            is_html = kinds[0] == "text/html"
            shown.append(html.unescape(MARKUP.sub(" ", text)) if is_html else text)
    return " ".join(["".join(printed), *shown])


def _same_number(old, new):
    (a, unit_a), (b, unit_b) = (
        (float(text.replace(",", "")), 10.0 ** (int(power or 0) - len(decimals)))
        for text, decimals, power in (old, new)
    )
    unit = min(unit_a, unit_b) if "." in old[0] + new[0] else 0  # counts are exact
    return math.isclose(a, b, rel_tol=SEARCH_ERROR, abs_tol=max(1.001 * unit, ZERO))


def _same(old, new):
    words = ["".join(NUMBER.sub("#", text).split()) for text in (old, new)]
    numbers = zip(NUMBER.findall(old), NUMBER.findall(new), strict=False)
    return words[0] == words[1] and all(_same_number(*pair) for pair in numbers)


def stale_cells(cells, outputs):
    "The code, old text and new text of each cell that differs, widgets aside."
    texts = [
        (cell["source"][:200], _text(cell["outputs"]), _text(new))
        for cell, new in zip(cells, outputs, strict=False)
        if not re.search(r"(?m)^explore\(", cell["source"])
    ]
    return [(code, old, new) for code, old, new in texts if not _same(old, new)]

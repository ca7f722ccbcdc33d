"""The normal form in which hand-typed names are compared."""

import re
import unicodedata

_LOOK_ALIKES = str.maketrans("авеёкмнорстухіμ", "abeekmhopctyxiu")
_PUNCTUATION = re.compile(r"[^\w+?\ufffd]|_")


def fold_name(text: str) -> str:
    """A name without case, spacing, punctuation, subscripts or the choice between look-alike letters.

    Question marks stay: they stand for letters that a code page could not hold, such as the µ of µl.
    """
    plain = unicodedata.normalize("NFKC", text).casefold().replace("%", "pct")
    return _PUNCTUATION.sub("", plain.translate(_LOOK_ALIKES))

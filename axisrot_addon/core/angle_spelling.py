"""Rewriting the many ways in which people spell an angle as plain arithmetic."""

import re
import unicodedata

# Characters that keyboards, word processors and pasted text have in place of the plain ones.
_LOOKALIKES = {
    "-": "\u2010\u2011\u2012\u2013\u2014\u2212\ufe63",  # hyphens, dashes and minus signs
    "*": "\u00d7\u00b7\u22c5",  # the cross and the dots of multiplication
    "/": "\u00f7\u2044\u2215",  # the division sign and the slashes of fractions
    "°": "\u00ba\u02da\u2218",  # rings that pass for a degree sign
    "'": "\u2032\u2018\u2019\u00b4",  # the prime, and what passes for it
    '"': "\u2033\u201c\u201d",  # the double prime, likewise
    " pi ": "π",
    "": "\u200b\u200e\u200f\ufeff",  # marks that have no width
}
_FULL_WIDTH_OFFSET = 0xFEE0  # From each printable ASCII character to its East Asian form.
_PLAIN_CHARACTERS = {
    **{ord(fancy): plain for plain, forms in _LOOKALIKES.items() for fancy in forms},
    **{_FULL_WIDTH_OFFSET + code: chr(code) for code in range(ord("!"), ord("~") + 1)},
}

_DECIMAL = r"(?:\d+[.,]?\d*|[.,]\d+)"
_NUMBER_START = r"(?<![\d.,])"
_VULGAR_FRACTION = re.compile("[¼-¾⅐-⅞]")
_MIXED_NUMBER = re.compile(rf"{_NUMBER_START}(\d+)\s+(\d+)/(\d+)(?![\d.,])")
_DEGREES_MINUTES_SECONDS = re.compile(
    rf"""{_NUMBER_START}
    (?:({_DECIMAL})\s*°\s*)?
    (?:({_DECIMAL})\s*'(?!')\s*)?
    (?:({_DECIMAL})\s*(?:"|''))?""",
    re.VERBOSE,
)
_MINUTES_PER_DEGREE = 60


def plain_spelling(text: str) -> str:
    """Rewrite an angle's text with only the forms that the parser reads.

    Args:
        text: What was typed or pasted.

    Returns:
        The text in lower case, with plain characters, and with fractions, minutes and seconds of
        arc as sums.

    Example:
        >>> plain_spelling("22½"), plain_spelling("12°30'")
        ('(22+1/2)', '(12+30/60+0/3600)°')
    """
    text = _VULGAR_FRACTION.sub(_spell_out_fraction, text)
    text = text.translate(_PLAIN_CHARACTERS).lower()
    text = _MIXED_NUMBER.sub(_sum_of_mixed_number, text)
    return _DEGREES_MINUTES_SECONDS.sub(_sum_of_degrees, text)


def _spell_out_fraction(match: re.Match[str]) -> str:
    """Return "½" as " 1/2" after a digit, which makes a mixed number, and else as "(1/2)"."""
    fraction = unicodedata.normalize("NFKD", match[0])
    follows_digit = match.string[: match.start()].rstrip()[-1:].isdigit()
    return f" {fraction}" if follows_digit else f"({fraction})"


def _sum_of_mixed_number(match: re.Match[str]) -> str:
    """Return "22 1/2" as a sum. "1 080/3" is none, and stays for the parser to refuse."""
    whole, numerator, denominator = match.groups()
    is_proper = float(numerator) < float(denominator) and not numerator.startswith("0")
    return f"({whole}+{numerator}/{denominator})" if is_proper else match[0]


def _sum_of_degrees(match: re.Match[str]) -> str:
    degrees, minutes, seconds = match.groups()
    if minutes is None and seconds is None:
        return match[0]
    in_minutes = f"{minutes or 0}/{_MINUTES_PER_DEGREE}"
    in_seconds = f"{seconds or 0}/{_MINUTES_PER_DEGREE**2}"
    return f"({degrees or 0}+{in_minutes}+{in_seconds})°"

"""The value of a cell that should hold a number and does not yet."""

import math


class Blank(float):
    """NaN that remembers what was typed, so that a half-finished system loses nothing."""

    text: str

    def __new__(cls, text: str = "") -> "Blank":
        blank = super().__new__(cls, math.nan)
        blank.text = text
        return blank

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Blank) and other.text == self.text

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self.text)

    def __repr__(self) -> str:
        return f"Blank({self.text!r})"


BLANK = Blank()

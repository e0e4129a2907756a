"""The labels of a table's rows or columns, and the order that they give them."""

import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from mcc_offload.errors import warn
from mcc_offload.io.csv.names import DEVICE, IDENTIFIER, ROW_NUMBER, STATION, USER, is_one_of, key_named

# How surely labels say who is who: an unread column, a bare index, any other name, a user or station.
SPARE, INDEXED, NAMED, IDENTIFIED = range(4)


class Labels(NamedTuple):
    """One column of labels beside the rows, or one row of them above the columns, in the file's order."""

    heading: str
    texts: list[str]
    noun: str  # what they are numbered as: "user" for "user 1" and "user 2"
    numbers: list[int]  # empty unless each has one, as "cell 0" and "user B" do
    rank: int

    def __str__(self) -> str:
        first = ", ".join(self.texts[:3]) + ", ..." * (len(self.texts) > 3)
        return f"{self.heading!r:.40} ({first:.80})" if self.heading else f"the labels {first:.80}"

    @property
    def identities(self) -> Sequence[int | str]:
        """What is compared with another file's labels, so that "UE 7" is "user 7"."""
        return self.numbers or [text.casefold() for text in self.texts]

    @property
    def order(self) -> list[int]:
        """The places from the first to the last, if these labels count them from 0 or 1; or else nothing."""
        return sorted(range(len(self.numbers)), key=self.numbers.__getitem__) if _count(self.numbers) else []

    @property
    def ascend(self) -> bool:
        """Whether their numbers, if they have any, are in order."""
        return self.numbers == sorted(self.numbers)


class Side(NamedTuple):
    """What is written beside a table's rows, or above its columns."""

    texts: list[list[str]]  # of each row or column
    labels: list[Labels]
    nouns: list[str]

    def are(self, nouns: str) -> bool:
        return any(is_one_of(nouns, noun) for noun in self.nouns)

    @property
    def names(self) -> list[str]:
        """Of each, the text that names a key, or else the first; others are usually units or remarks."""
        return [next(filter(key_named, texts), None) or next(filter(None, texts), "") for texts in self.texts]

    @property
    def _counting(self) -> list[Labels]:
        """An index that is in order says no more than the file's order does."""
        return [one for one in self.labels if one.order and one.rank > (INDEXED if one.ascend else SPARE)]

    @property
    def counter(self) -> Labels | None:
        """The labels that give the order: a sheet that was sorted by another column means what they say."""
        return max(self._counting, key=lambda one: one.rank, default=None)

    @property
    def order(self) -> list[int]:
        return counter.order if (counter := self.counter) else list(range(len(self.texts)))

    def warn_of_other_orders(self) -> None:
        """Warn of labels that contradict the order in use, and that have as good a claim to give it."""
        counter, order = self.counter, self.order
        for other in self.labels:
            if other.rank == SPARE:  # two small whole numbers count by chance
                has_claim = len(order) > 2 and not (counter and counter.rank == IDENTIFIED)
            else:
                has_claim = other in self._counting and other.rank == (counter or other).rank
            if has_claim and other.order not in ([], order):
                warn(
                    f"is read in the order of {counter or 'the file'}, but {other} gives another. Head only "
                    "the column that says who is who 'user' or 'station'"
                )
            is_repeated = len(set(other.numbers)) < len(other.numbers)
            if is_repeated and is_one_of(DEVICE, other.noun) and not (counter or self.are(STATION)):
                warn(f"{other} names a user twice, but each entry is read as another user; number them all")


def side_of(texts: list[list[str]], labels: list[Labels]) -> Side:
    return Side(texts, labels, [one.noun for one in labels if one.noun])


def labels_of(
    texts: Iterable[str], heading: str, *, names_words: bool = False, spare: bool = False
) -> Labels:
    """With `names_words`, the heading also says what labels without numbers are."""
    texts = list(texts)
    noun, numbers = _numbering(texts)
    if not is_one_of(f"{USER}|{STATION}", noun):
        noun = heading or noun if numbers else heading * names_words
    if is_one_of(f"{DEVICE}|{STATION}", noun):
        rank = IDENTIFIED
    elif spare and not IDENTIFIER.fullmatch(heading):
        rank = SPARE
    else:
        rank = INDEXED if ROW_NUMBER.fullmatch(noun) else NAMED
    return Labels(heading, texts, noun, numbers, rank)


def _numbering(texts: list[str]) -> tuple[str, list[int]]:
    """The word that all the labels have before their numbers, and those numbers."""
    if numbers := serials(texts):
        return "", numbers
    texts = [re.sub(r"\b[A-Z]$", lambda letter: str(ord(letter[0]) - ord("A")), text) for text in texts]
    matches = [re.fullmatch(r"(\D*)(\d{1,18})(?:[.,]0+)?\D*", text) for text in texts]
    nouns = {match and match[1].lower() for match in matches}
    if len(nouns) != 1 or None in nouns:
        return "", []
    noun = nouns.pop() or ""
    known = re.search(rf"(?:\b|_)({DEVICE}|{STATION})[\W_]*$", noun)  # as in "path loss to BS 1"
    return known[1] if known else noun, [int(match[2]) for match in matches if match]


def serials(texts: Iterable[str]) -> list[int]:
    """The whole numbers that the texts are, also as NumPy writes them; nothing if any is something else."""
    numbers = []
    for text in texts:
        if not re.fullmatch(r"\d{1,18}([.,]\d{0,20})?([eE]\+?[01]?\d)?", text):
            return []
        if (number := Decimal(text.replace(",", "."))) != int(number):
            return []
        numbers.append(int(number))
    return numbers


def counts(texts: Iterable[str]) -> bool:
    """Whether they are the numbers from 0 or 1 on, in any order."""
    return _count(serials(texts))


def are_distinct_serials(texts: Sequence[str]) -> bool:
    return len(set(serials(texts))) == len(texts) > 0


def _count(numbers: list[int]) -> bool:
    return any(sorted(numbers) == list(range(start, start + len(numbers))) for start in (0, 1)) and bool(
        numbers
    )

"""Reads argumentation frameworks, as APX's facts or under a line `p af N`.

A model is a conflict-free set of arguments, so one that attacks itself is in no model.
"""

import re
from array import array

from sharp2sat._base.display import quoted
from sharp2sat._base.limits import Limits
from sharp2sat._base.patterns import lazy_pattern
from sharp2sat._files.choices import Choices
from sharp2sat._files.documents import relabelled
from sharp2sat._files.header import Header, unexpected
from sharp2sat._files.sample import Claim, Sample
from sharp2sat._files.text import Text
from sharp2sat._formula.graphs.graph import Graph

_HEADER = lazy_pattern(rb"(?im)^[ \t]*p[ \t]+af\b")
_TERM = r'\s*+("[^"]*+"|(?:[^\s(),";.]|\.(?!\.))++)\s*+'  # Neither a pool `a;b` nor `1..3`.
_FACT = lazy_pattern(rf"\s*+(?:arg\s*\({_TERM}\)|att\s*\({_TERM},{_TERM}\))\s*+\.?", re.IGNORECASE)


def claim(sample: Sample) -> Claim:
    stated = sample.hint == "apx" or any(map(_FACT.match, sample.lines[:5]))
    return Claim.STATED if stated else Claim.NONE


def read(text: Text, choices: Choices, limits: Limits) -> Graph:
    graph = _numbered(text, limits) if _HEADER.search(text.data) else _facts(text, limits)
    return graph._replace(loops_exclude=True)


def _numbered(text: Text, limits: Limits) -> Graph:
    header = None
    for number, line in text.lines(limits.poll):
        if not (words := line.lower().split()) or words[0][0] in "#%":
            continue
        if header and len(words) == 2:
            header.add(number, *words)
        elif header:
            raise unexpected(text, number, line, "an attacker and the argument that it attacks")
        elif words[:2] == ["p", "af"] and len(words) == 3:
            header = Header(text, number, words[2], "0")
        elif words[0] == "p" or words[0].isdecimal():
            raise unexpected(text, number, line, "'p af ARGUMENTS'")
        else:
            text.skip_title(number, line.strip())
    assert header  # The file has a line that starts so.
    return header.graph()


def _facts(text: Text, limits: Limits) -> Graph:
    number: dict[str, int] = {}
    attacks: list[tuple[int, str]] = []  # Two ends for each, with their line.
    for line, source in text.lines(limits.poll):
        at = 0
        while fact := _FACT.match(source, at):
            at = fact.end()
            if fact[1]:
                number.setdefault(fact[1].strip('"'), len(number) + 1)
            else:
                attacks += ((line, end.strip('"')) for end in (fact[2], fact[3]))
        rest = source[at:].strip()
        if rest and rest[0] not in "%#":
            if number or attacks or "(" in rest:
                raise unexpected(text, line, rest, "'arg(a).' or 'att(a,b).'")
            text.skip_title(line, rest)
    if not number and not attacks:
        raise text.error(None, "the file holds no argument")
    for line, name in attacks:
        if name not in number:
            raise text.error(line, f"no fact 'arg' declares {quoted(name)}")
    return relabelled(Graph(tuple(number), array("i", (number[name] for _, name in attacks))))

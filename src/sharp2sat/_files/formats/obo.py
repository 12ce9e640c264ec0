"""Reads an OBO ontology. Each term that is not obsolete is a vertex, and needs its parents."""

from array import array
from collections import Counter
from collections.abc import Iterator

from sharp2sat._base.display import plural, quoted
from sharp2sat._base.limits import Limits
from sharp2sat._base.patterns import lazy_pattern
from sharp2sat._files.choices import Choices
from sharp2sat._files.header import unexpected
from sharp2sat._files.ontologies import require_problem
from sharp2sat._files.sample import Claim, Sample
from sharp2sat._files.text import Text
from sharp2sat._formula.graphs.graph import Graph, Numbering
from sharp2sat._formula.graphs.relations import IS_A, plain_relation

_STANZA = lazy_pattern(r"\[(\w+)\]\s*(?:!.*)?")
_TAG = lazy_pattern(r"([\w-]+)\s*:\s*(.*)")
_REMARK = lazy_pattern(r"(?:^|\s)\{.*|(?<!\\)!.*")  # Modifiers, or a comment.
_CONDITION = lazy_pattern(r"[^!]*\{[^}]*\bgci_(?:relation|filler)\s*=")  # It holds only in part.
_WORDS = {"id": 1, "alt_id": 1, "is_a": 1, "relationship": 2, "is_obsolete": 1}  # By tag.
_RELATIONS_SHOWN = 4


class _Term:
    def __init__(self, line: int) -> None:
        self.line, self.id, self.obsolete = line, "", False
        self.other_ids: list[str] = []
        self.parents: list[tuple[int, str, str]] = []  # The line, the relation and the parent.


def claim(sample: Sample) -> Claim:
    stated = sample.hint == "obo" or sample.lines[0].lower().startswith("format-version:")
    return Claim.STATED if stated else Claim.NONE


def read(text: Text, choices: Choices, limits: Limits) -> Graph:
    terms = list(_terms(text, limits))
    if not terms:
        raise text.error(None, "the file has no [Term]")
    require_problem(text, choices)
    obsolete = {term.id for term in terms if term.obsolete}
    terms = [term for term in terms if term.id not in obsolete]
    number: Numbering[str] = Numbering()
    for term in terms:  # Several stanzas may describe one term.
        number.setdefault(term.id, len(number) + 1)
    declared = len(number)
    main_id = {other: term.id for term in terms for other in term.other_ids if other not in number}
    wanted, seen, ends = choices.relations or (IS_A,), Counter[str](), array("i")
    orphans: list[int] = []  # The lines that name an obsolete parent.
    for term in limits.polled(terms):
        for line, relation, parent in term.parents:
            seen[relation] += 1
            parent = main_id.get(parent, parent)
            if relation not in wanted:
                continue
            if parent in obsolete:
                orphans.append(line)
                continue
            if parent not in number and not choices.lenient:
                cause = f"the parent {quoted(parent)} has no [Term] in this file"
                advice = "merge what the ontology imports; --lenient takes such a parent as a term"
                raise text.error(line, cause, advice)
            ends.extend((number[parent], number[term.id]))
    if len(number) > declared:
        text.warn(
            None, f"took {plural(len(number) - declared, 'parent')} without a [Term] as terms"
        )
    if orphans:
        text.warn(orphans[0], f"left out {plural(len(orphans), 'link')} to an obsolete parent")
    _report_relations(text, choices, seen)
    return Graph(tuple(number), ends, relations=wanted)


def _report_relations(text: Text, choices: Choices, seen: Counter[str]) -> None:
    for relation in choices.relations:
        if relation != IS_A and relation not in seen:
            known = ", ".join(map(quoted, list(seen)[:_RELATIONS_SHOWN])) or "none"
            raise text.error(
                None, f"no term has the relation {quoted(relation)}", f"it has {known}"
            )
    others = [relation for relation, _ in seen.most_common() if relation != IS_A]
    if others and not choices.relations:
        shown = ", ".join(map(quoted, others[:_RELATIONS_SHOWN]))
        text.warn(None, f"only is_a counts, and not {shown}; --relations names those that count")


def _terms(text: Text, limits: Limits) -> Iterator[_Term]:
    term, in_header = None, True
    for number, padded in text.lines(limits.poll):
        if not (line := padded.strip()) or line[0] in "!#":
            continue
        if stanza := _STANZA.fullmatch(line):
            if term:
                yield _finished(text, term)
            term, in_header = _Term(number) if stanza[1].lower() == "term" else None, False
        elif tag := _TAG.fullmatch(line):
            if term and tag[1].lower() in _WORDS:
                _take_tag(text, number, term, tag[1].lower(), tag[2])
        elif in_header:
            text.skip_title(number, line)
        else:
            raise unexpected(text, number, line, "OBO's 'TAG: VALUE'")
    if term:
        yield _finished(text, term)


def _finished(text: Text, term: _Term) -> _Term:
    if not term.id:
        raise text.error(term.line, "this term has no id")
    return term


def _take_tag(text: Text, line: int, term: _Term, tag: str, value: str) -> None:
    words = _REMARK.sub("", value).split()
    if len(words) != _WORDS[tag]:
        raise unexpected(text, line, value, f"{plural(_WORDS[tag], 'word')} after '{tag}:'")
    if tag == "id" and term.id:
        raise text.error(line, "this term has a second id")
    if tag == "id":
        term.id = words[0]
    elif tag == "alt_id":
        term.other_ids.append(words[0])
    elif tag == "is_obsolete":
        if words[0].lower() not in ("true", "false"):
            raise unexpected(text, line, value, "true or false")
        term.obsolete = words[0].lower() == "true"
    else:
        relation = IS_A if tag == "is_a" else plain_relation(words[0])
        if "gci_" in value and _CONDITION.match(value):
            relation = f"conditional_{relation}"
        term.parents.append((line, relation, words[-1]))

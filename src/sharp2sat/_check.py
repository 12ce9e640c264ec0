"""Checks an SCPOG proof of a model count. Usage: python _check.py FORMULA.cnf PROOF

This file needs only Python's standard library. A proof defines a circuit of products and sums, and
four things are checked:

1. The formula implies the root: each new clause follows by unit propagation along its hints.
2. The root implies the formula: it is false wherever one of the clauses is false.
3. The two arguments of a sum exclude each other, by the circuit's definitions alone.
4. The arguments of a product share no variable.

By 1 and 2 the circuit has the formula's models. By 3 and 4 their share of all assignments is found
by adding at the sums and multiplying at the products.
"""

import bisect
import bz2
import gzip
import io
import lzma
import math
import re
import sys
import zlib
from array import array
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

Clause = tuple[int, ...]
BLOCK = 4096  # So many variables or clauses take one pass over the circuit, as the bits of a mask.
OPENERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZ": bz2.open, b"\xfd7": lzma.open}


class Unreadable(Exception):
    """A file is missing, or the formula is no plain DIMACS."""


class Rejected(Exception):
    """The proof does not hold."""


def require(condition: object, cause: str) -> None:
    if not condition:
        raise ValueError(cause)


def lines_of(path: str) -> Iterator[tuple[int, list[str]]]:
    """The number and the words of each line that has any."""
    try:
        with open(path, "rb") as raw:
            start = raw.peek(2)[:2]
            encoding = "utf-16" if start in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
            source = OPENERS[start](raw) if start in OPENERS else raw
            text = io.TextIOWrapper(source, encoding, errors="replace")
            for number, line in enumerate(text, 1):
                if words := line.replace("\ufffd", " ").removesuffix("\x1a").split():
                    yield number, words
    except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
        raise Unreadable(f"{path}: {getattr(error, 'strerror', None) or error}") from None


def integers(words: Sequence[str]) -> list[int]:
    try:
        return [int(word) for word in words]
    except ValueError:
        raise ValueError("expected only integers") from None


def exact(word: str) -> Fraction:
    """A decimal, or a ratio of two, of any length."""
    decimal = r"([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d{1,5})?)"
    if not (match := re.fullmatch(f"{decimal}(?:/{decimal})?", word)):
        raise ValueError("expected a number such as 0.3, 1e-5 or 3/10")
    return Fraction(Decimal(match[1])) / Fraction(Decimal(match[2] or 1))


class Cnf:
    """DIMACS CNF, with the weights of the Model Counting Competition."""

    def __init__(self, path: str) -> None:
        self.variables, self.announced = -1, 0
        self.clauses: list[Clause] = []
        self.lines: list[int] = []  # Where each clause ends.
        self.task, self.multiplier = "", Fraction(1)
        self.weights: dict[int, Fraction] = {}
        self.shown: set[int] | None = None
        self.unclosed: list[int] = []
        where = path
        try:
            for number, words in lines_of(path):
                where = f"{path}, line {number}"
                if words[0][0] in "cC":
                    self.take_comment([word.lower() for word in words])
                else:
                    self.take_line(words, number)
            where = path
            self.finish()
        except (ValueError, ZeroDivisionError) as error:
            raise Unreadable(f"{where}: {error}") from None

    def take_line(self, words: list[str], number: int) -> None:
        if self.variables < 0:
            advice = "for other formats, 'certify' writes a CNF file beside the proof"
            require(words[:2] == ["p", "cnf"] and len(words) == 4, f"expected 'p cnf'; {advice}")
            self.variables, self.announced = integers(words[2:])
            require(0 <= self.variables < 2**31, "the number of variables is out of range")
            return
        for literal in integers(words):
            require(abs(literal) <= self.variables, "a literal is beyond the header's variables")
            if literal:
                self.unclosed.append(literal)
            else:
                self.clauses.append(tuple(self.unclosed))
                self.lines.append(number)
                self.unclosed = []

    def take_comment(self, words: list[str]) -> None:
        text = " ".join(words)
        if task := re.match(r"c t (p?w?mc|wpmc)\b", text):
            self.task = task[1]
        elif words[:3] == ["c", "p", "weight"]:
            require(len(words) == 5 or words[5:] == ["0"], "expected 'c p weight LITERAL WEIGHT 0'")
            literal, weight = integers(words[3:4])[0], exact(words[4])
            require(self.weights.setdefault(literal, weight) == weight, "a second weight")
        elif shown := re.fullmatch(r"c (?:p show|ind)((?: [-+]?\d+)*)", text):
            self.shown = (self.shown or set()) | set(integers(shown[1].split()))
        elif factor := re.fullmatch(r"c must multiply by (?:2(?:\*\*|\^)(\d+)|(\S+))( 0)?", text):
            self.multiplier *= 2 ** int(factor[1]) if factor[1] else exact(factor[2])
        else:
            unknown = re.match(
                r"c (must \w+ by\W*\d|(weights|ind) [-+.\d]|p (show|weight)\b)", text
            )
            require(not unknown, "this line would change the count in a way that is not known")

    def finish(self) -> None:
        require(self.variables >= 0, "there is no header 'p cnf VARIABLES CLAUSES'")
        require(not self.unclosed, "the last clause has no closing 0")
        require(len(self.clauses) == self.announced, "the header has another number of clauses")
        if self.shown is not None and (not self.task or "p" in self.task):
            hidden = any(v not in self.shown for v in range(1, self.variables + 1))
            require(not hidden, "a projected count cannot be checked")
        if self.task and "w" not in self.task:
            self.weights = {}
        for literal, weight in list(self.weights.items()):
            require(0 < abs(literal) <= self.variables, f"literal {literal} cannot have a weight")
            require(-literal in self.weights or 0 <= weight <= 1, f"{-literal} needs a weight")
            total = weight + self.weights.setdefault(-literal, 1 - weight)
            require(total, f"the weights of variable {abs(literal)} must not add up to 0")


class Node(NamedTuple):
    is_sum: bool
    arguments: Clause
    line: int


class Clauses:
    """By their rising numbers. Flat arrays take a fraction of the memory of tuples."""

    def __init__(self) -> None:
        self.numbers, self.starts, self.literals = array("q", [0]), array("q", [0, 0]), array("q")
        self.is_definition = bytearray(1)

    def add(self, number: int, clause: Sequence[int], is_definition: bool = False) -> None:
        require(number > self.numbers[-1], "the numbers of the clauses must rise")
        self.numbers.append(number)
        self.literals.extend(clause)
        self.starts.append(len(self.literals))
        self.is_definition.append(is_definition)

    def refute(self, true: set[int], hints: Sequence[int], by_definitions: bool = False) -> None:
        """Each hint must force one more literal, until one is false."""
        for hint in hints:
            place = bisect.bisect_right(self.numbers, hint) - 1
            known = place > 0 and self.numbers[place] == hint
            if not known or (by_definitions and not self.is_definition[place]):
                raise ValueError(f"hint {hint} is no clause that this step may use")
            clause = self.literals[self.starts[place] : self.starts[place + 1]]
            left = {x for x in clause if -x not in true}
            if not left:
                return
            if len(left) > 1:
                raise ValueError(f"hint {hint} forces no literal")
            true |= left
        raise ValueError("the hints lead to no conflict")


class Proof:
    """Reading it checks points 1 and 3."""

    def __init__(self, cnf: Cnf, path: str) -> None:
        self.variables, self.path = cnf.variables, path
        self.clauses = Clauses()
        for number, clause in enumerate(cnf.clauses, 1):
            self.clauses.add(number, clause)
        self.nodes: dict[int, Node] = {}
        self.asserted: set[int] = set()  # The literals of unit clauses, and 0 for the empty one.
        self.root: int | None = None
        for line, words in lines_of(path):
            try:
                self.take_step(words, line)
            except (ValueError, OverflowError) as error:
                raise Rejected(f"{path}, line {line}: {error}") from None
        if self.root is None or (self.root and self.root not in self.nodes):
            raise Rejected(f"{path}: no node is named as the root")
        if self.root not in self.asserted:
            raise Rejected(f"{path}: the proof ends before the root is asserted")

    def take_step(self, words: list[str], line: int) -> None:
        if words[0] == "c":
            return
        if words[0] == "r":
            require(self.root is None and len(words) == 2, "expected one line 'r ROOT'")
            (self.root,) = integers(words[1:])
            return
        require(len(words) > 3 and words[1] in ("a", "p", "s"), "expected a step a, p, s or r")
        number, *numbers, end = integers([words[0], *words[2:]])
        require(end == 0, "the line has no closing 0")
        if words[1] == "a":
            require(0 in numbers, "the clause has no closing 0")
            clause, hints = numbers[: numbers.index(0)], numbers[numbers.index(0) + 1 :]
            self.clauses.refute({-x for x in clause}, hints)
            self.clauses.add(number, clause)
            if len(clause) <= 1:
                self.asserted.add(numbers[0])
        elif words[1] == "p":
            self.define(number, numbers[0], Node(False, tuple(numbers[1:]), line))
        else:
            require(len(numbers) > 2, "a sum needs two arguments")
            self.clauses.refute(set(numbers[1:3]), numbers[3:], by_definitions=True)
            self.define(number, numbers[0], Node(True, tuple(numbers[1:3]), line))

    def define(self, number: int, name: int, node: Node) -> None:
        require(name == self.variables + len(self.nodes) + 1, "nodes must be numbered in turn")
        for x in node.arguments:
            require(0 < abs(x) <= self.variables or x in self.nodes, "an argument is unknown")
        if node.is_sum:
            clauses = [(-name, *node.arguments), *((name, -x) for x in node.arguments)]
        else:
            clauses = [(name, *(-x for x in node.arguments)), *((-name, x) for x in node.arguments)]
        for own, clause in enumerate(clauses, number):
            self.clauses.add(own, clause, is_definition=True)
        if not node.arguments:
            self.asserted.add(name)
        self.nodes[name] = node


def check_clauses(cnf: Cnf, proof: Proof, cnf_path: str) -> None:
    """Point 2. A mask holds the clauses whose falsehood makes a literal or a node false."""
    for start in range(0, len(cnf.clauses), BLOCK):
        block, masks = cnf.clauses[start : start + BLOCK], dict[int | None, int]()
        for bit, clause in enumerate(block):
            for x in clause:
                masks[x] = masks.get(x, 0) | 1 << bit
        for name, (is_sum, arguments, _) in proof.nodes.items():
            if is_sum:
                masks[name] = masks.get(arguments[0], 0) & masks.get(arguments[1], 0)
            else:
                masks[name] = 0
                for x in arguments:
                    masks[name] |= masks.get(x, 0)
        for bit, clause in enumerate(block):
            is_tautology = not set(clause).isdisjoint(-x for x in clause)
            if not is_tautology and not masks[proof.root] >> bit & 1:
                line = cnf.lines[start + bit]
                raise Rejected(f"{cnf_path}, line {line}: the root does not imply this clause")


def check_products(proof: Proof) -> None:
    """Point 4. A mask holds the variables on which a literal or a node depends."""
    used = sorted({abs(x) for node in proof.nodes.values() for x in node.arguments})
    variables = [v for v in used if v <= proof.variables]
    for start in range(0, len(variables), BLOCK):
        masks = {v: 1 << bit for bit, v in enumerate(variables[start : start + BLOCK])}
        for name, (is_sum, arguments, line) in proof.nodes.items():
            mask = 0
            for x in arguments:
                own = masks.get(abs(x), 0)
                if not is_sum and mask & own:
                    raise Rejected(f"{proof.path}, line {line}: two arguments share a variable")
                mask |= own
            masks[name] = mask


def evaluate(cnf: Cnf, proof: Proof, root: int) -> Fraction:
    """A share can be long, so each is dropped after its last use."""
    weights, half = cnf.weights, Fraction(1, 2)
    shares = {x: weight / (weight + weights[-x]) for x, weight in weights.items()}
    last_use = {x: name for name, node in proof.nodes.items() for x in node.arguments}
    for name, (is_sum, arguments, _) in proof.nodes.items():
        parts = [shares.get(x, half) for x in arguments]
        shares[name] = parts[0] + parts[1] if is_sum else math.prod(parts, start=Fraction(1))
        for x in arguments:
            if last_use[x] == name and x != root:
                shares.pop(x, None)
    totals = [weight + weights[-x] for x, weight in weights.items() if x > 0]
    everything = math.prod(totals, start=Fraction(1 << (cnf.variables - len(totals))))
    return shares[root] * everything * cnf.multiplier


def check(cnf_path: str, proof_path: str) -> Fraction:
    """The formula's count, with its weights."""
    cnf = Cnf(cnf_path)
    proof = Proof(cnf, proof_path)
    if not proof.root:
        return Fraction(0)
    check_products(proof)
    check_clauses(cnf, proof, cnf_path)
    return evaluate(cnf, proof, proof.root)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    sys.set_int_max_str_digits(0)
    try:
        print(check(*sys.argv[1:]))
    except (Unreadable, Rejected) as failure:
        sys.exit(ascii(str(failure))[1:-1])

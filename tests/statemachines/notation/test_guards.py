from itertools import product

import pytest

from statemachines.notation.guards import ALWAYS, NEVER, Fact, all_of, any_of, constant

a, b, c = Fact("a"), Fact("b"), Fact("c")


@pytest.mark.parametrize(("x", "y", "z"), list(product([False, True], repeat=3)))
def test_a_guard_holds_as_the_python_expression_does(x, y, z):
    values = {"a": x, "b": y, "c": z}
    assert (a & ~b | c).holds(values) == ((x and not y) or z)
    assert (~(a | b) & c).holds(values) == (not (x or y) and z)
    assert a.implies(b).holds(values) == (y if x else True)


def test_constants_and_double_negation_fold_away():
    assert (a & ALWAYS, a | NEVER, ~~a) == (a, a, a)
    assert (a & NEVER, ~ALWAYS, any_of([]), constant(False)) == (NEVER,) * 4
    assert (a | ALWAYS, ~NEVER, all_of([]), constant(True)) == (ALWAYS,) * 4


def test_a_guard_reads_as_words_with_the_brackets_that_it_needs():
    assert str(a & ~(b | c) | ~c) == "(a and not (b or c)) or not c"
    assert (str(ALWAYS), str(NEVER)) == ("always", "never")


def test_substitution_reaches_every_fact():
    guard = (a & ~b | c & a).substitute(lambda fact: Fact(fact.name.upper()))
    assert [fact.name for fact in guard.facts()] == ["A", "B", "C"]


def test_the_keyword_and_is_refused_since_it_would_drop_a_condition():
    with pytest.raises(TypeError, match="combine guards with &"):
        _ = a and b

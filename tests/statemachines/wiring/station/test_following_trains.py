"""What `presence` and the locks ahead are told of a train, case by case."""

import pytest

from statemachines.wiring import network_for
from tests.support.sites.uncommon import BOTH_WAYS, FRAME, JOINING
from tests.support.told import told

# The machine, its input, the facts that hold, and the answer. `b=0` is a detector's reading, a lock
# is written without its table's name, and a quote marks a fact of the last step.
ON_BOTH_WAYS = """
presence/b next_occupied  c=0                                                   yes
presence/b next_occupied  c=0 c/b>d:held'                                       yes
presence/b next_occupied  c=0 c/d>b:held'                                       no
presence/b next_occupied  c=0 c/b>d:held' c/d>b:held'                           yes
presence/b next_occupied  a=0                                                   yes
presence/b next_occupied  a=0 inbound/b/a:came_in'                              no
presence/a next_occupied  b=0 b/A>c:held'                                       yes
presence/e next_occupied  d=0 d/Z>c:held'                                       yes
presence/c next_occupied  d=0 d/Z>c:held'                                       no
presence/b next_clear     section/a:clear                                       no
presence/b next_clear     section/a:clear c/d>b:held'                           yes
presence/b next_passed    presence/c:going'                                     yes
presence/b next_passed    presence/c:going' c/d>b:held'                         no
presence/b moves_on       c=0 presence/c:held' b/A>c:entered' c/b>d:entered'    yes
presence/b moves_on       c=0 presence/c:held' b/A>c:entered'                   no
presence/c moves_on       b=0 presence/b:held' c/b>d:entered' d/c>e:entered'    no
presence/c brought_in     presence/b:leaving'                                   yes
presence/c brought_in     c/b>d:entered'                                        yes
presence/e outward        presence/d:held'                                      yes
presence/e outward        presence/d:held' d/c>e:held'                          yes
presence/e outward        presence/d:held' d/Z>c:held'                          no
presence/e outward        e/d>East:entered'                                     no
presence/a outward        presence/b:held' b/c>West:held'                       yes
presence/s outward        s/S>Yard:entered'                                     yes
presence/s outward        s=0                                                   no
presence/k outward        k=0                                                   yes
presence/k open_end       k=0                                                   yes
presence/c tail_in        presence/b:held' b=1                                  yes
presence/c tail_in        presence/b:held'                                      no
presence/c tail_in        presence/b:held' b=0 b/c>West:held'                   yes
presence/n tail_in        presence/c:held' c=0 c/b>d:held'                      yes
lock-ahead/Q/p in_reach   section/p:occupied                                    yes
"""
ON_FRAME = """
presence/n next_occupied  c=0 c/A>d:held'                                       no
presence/m outward        m/C>North:entered'                                    no
presence/b outward        presence/c:held'                                      no
presence/f tail_in        presence/g:held' g/f>East:held' overlap/B/e:held'     yes
lock-ahead/B/e in_reach   section/c:clear section/d:clear                       yes
lock-ahead/B/e in_reach   section/c:clear section/d:clear e/d>B:entered         no
lock-ahead/B/e in_reach   section/c:clear section/d:clear section/e:occupied    no
lock-ahead/B/e in_reach   section/c:clear d/c>e:entered section/e:occupied      yes
lock-ahead/B/e in_reach   c/A>d:entered section/d:clear section/e:occupied      yes
lock-ahead/G/y in_reach   section/y:occupied                                    yes
lock-ahead/G/y in_reach   section/y:occupied section/y:occupied'                no
lock-ahead/G/y in_reach   section/y:occupied section/x:clear                    no
lock-ahead/G/y in_reach   section/y:occupied section/x:clear first-step         yes
lock-ahead/B/e at_signal  section/f:clear section/g:clear                       yes
lock-ahead/B/e at_signal  section/e:clear section/g:clear                       yes
lock-ahead/B/e at_signal  section/e:clear section/f:clear                       no
"""
ON_JOINING = """
lock-ahead/C/c in_reach   section/a:clear b/B>c:entered section/c:occupied      yes
lock-ahead/H/h in_reach   section/f:clear section/h:occupied                    yes
lock-ahead/H/h in_reach   section/f:clear section/g:clear section/h:occupied    no
"""
CASES = [(BOTH_WAYS, ON_BOTH_WAYS), (FRAME, ON_FRAME), (JOINING, ON_JOINING)]


def fact(site, network, word):
    name = word.removesuffix("'")
    if name[-2] == "=":
        name = f"{site.sections[name[:-2]].clear}{name[-2:]}"
    elif ">" in name:
        name = f"sub-route/{name}"
    assert name in (*network.input_facts, *network.output_facts)
    return name + "@before" * word.endswith("'")


@pytest.mark.parametrize(("site", "cases"), CASES, ids=["both ways", "frame", "joining"])
def test_a_train_is_followed_only_where_it_could_have_gone(site, cases):
    network = network_for(site)
    for case in cases.strip().splitlines():
        machine, name, *words, answer = case.split()
        facts = (fact(site, network, word) for word in words)
        assert told(network, machine, name, *facts) == (answer == "yes"), case

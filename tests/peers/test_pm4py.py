"""Petrel's PNML, read by pm4py."""

import json
import random

import pm4py
from desk import Desk
from pm4py.objects.petri_net.inhibitor_reset.semantics import InhibitorResetSemantics


def count_markings(net, start):
    """The numbers of reachable markings and of firings, by pm4py's own firing rule."""
    rule, seen, waiting, firings = InhibitorResetSemantics(), {frozenset(start.items())}, [start], 0
    while waiting:
        marking = waiting.pop()
        for transition in rule.enabled_transitions(net, marking):
            firings += 1
            after = rule.execute(transition, net, marking)
            key = frozenset((place, count) for place, count in after.items() if count)
            if key not in seen:
                seen.add(key)
                waiting.append(after)
    return len(seen), firings


def random_net(seed):
    """No transition changes the number of tokens, so the markings can be counted."""
    pick = random.Random(seed)
    lines = ["place " + ", ".join(f"p[{place}] = {pick.randrange(3)}" for place in range(4))]
    for number in range(6):
        source, target, tested, empty = (f"p[{pick.randrange(4)}]" for _ in range(4))
        weight = pick.randint(1, 2)
        guards = pick.sample([f"{tested} >= {pick.randint(1, 3)}", f"{empty} < 1"], pick.randrange(3))
        guard = " if " + " and ".join(guards) if guards else ""
        lines.append(f"trans t[{number}]: {weight}*{source} -> {weight}*{target}{guard}")
    return "\n".join(lines) + "\nfinal p[0] == 1 and p[1] + p[2] + p[3] == 0\n"


class Pm4py(Desk):
    def read(self, name):
        return pm4py.read_pnml(str(self.folder / name))

    def test_guards_fire_alike(self):
        for seed in range(25):
            self.write("net.petri", random_net(seed))
            self.petrel("convert", "net.petri", "--output", "net.pnml")
            counted = json.loads(self.petrel("states", "net.petri", "--format", "json").stdout)
            net, start, _ = self.read("net.pnml")
            self.assertEqual(count_markings(net, start), (counted["markings"], counted["firings"]), random_net(seed))

    def test_a_mined_workflow_keeps_its_labels_its_silence_and_its_end(self):
        tree = pm4py.parse_process_tree("->('take order', X(tau, 'mail'), +('pay & go', *('pack', tau)), 'mail')")
        pm4py.write_pnml(*pm4py.convert_to_petri_net(tree), str(self.folder / "mined.pnml"))
        self.assertEqual(self.petrel("convert", "mined.pnml", "--output", "direct.pnml").stderr, "")
        self.petrel("convert", "direct.pnml", "--output", "between.petri")
        self.assertEqual(self.petrel("convert", "between.petri", "--output", "round.pnml").stderr, "")

        def outline(name):
            net, start, end = self.read(name)
            ends = lambda arcs, end: sorted(getattr(arc, end).name for arc in arcs)
            steps = [(one.label or "", ends(one.in_arcs, "source"), ends(one.out_arcs, "target")) for one in net.transitions]
            return sorted(steps), *({place.name: count for place, count in marking.items()} for marking in (start, end))

        def positions(name):
            return {place.name: place.properties["layout_information_petri"][0] for place in self.read(name)[0].places}

        labels = [label for label, _, _ in outline("mined.pnml")[0]]
        self.assertEqual(("" in labels, labels.count("mail")), (True, 2))
        self.assertEqual([outline("direct.pnml"), outline("round.pnml")], [outline("mined.pnml")] * 2)
        self.assertEqual(positions("round.pnml"), positions("direct.pnml"))
        self.assertEqual(len(set(positions("round.pnml").values())), len(positions("round.pnml")))

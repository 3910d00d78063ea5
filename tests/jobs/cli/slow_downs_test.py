"""Every scheme honours a slow-down within its guarantee, or says that it cannot."""

import random
import unittest
from decimal import ROUND_HALF_UP, Decimal

from reading_test import DETOUR, DIRECT, ReadingTest
from road_map import Arc, RoadMap, as_lines, parse_answer

# The last of each makes distances that no 32-bit lane holds.
AMOUNTS = {"slow": ("1", "1.5", "2.25", "1.005", "10", "3e9"), "delay": ("0", "0.5", "0.005", "7", "40", "5e9")}


def slowed(roads, terms, unit):
    """The same map, with each arc at the worst weight that a term gives it."""
    effects = [term.split(":", 2) for term in terms if term.startswith(tuple(AMOUNTS))]

    def weigh(arc):
        names = f"edge:{arc.edge}", f"arc:{arc.tail}:{arc.head}", f"road:{arc.tail}:{arc.head}", \
            f"road:{arc.head}:{arc.tail}"
        weights = [arc.weight * Decimal(amount) if kind == "slow" else arc.weight + Decimal(amount)
                   for kind, amount, name in effects if name in names]
        return max([Decimal(arc.weight), *weights]).quantize(unit, ROUND_HALF_UP)

    return RoadMap([arc._replace(weight=weigh(arc)) for arc in roads.arcs])


def slow_some(terms, draw, share=0.8):
    def slow(term):
        kind = draw.choice(list(AMOUNTS))
        return f"{kind}:{draw.choice(AMOUNTS[kind])}:{term}"

    return [slow(term) if term.startswith(("road", "arc", "edge")) and draw.random() < share else term
            for term in terms]


def two_way(ends, seed):
    draw = random.Random(seed)
    edges = [(str(u), str(v), draw.randrange(1, 30)) for u, v in ends]
    edges += [(v, u, weight) for u, v, weight in edges]
    return RoadMap([Arc(str(edge), *rest) for edge, rest in enumerate(edges, 1)])


GRID = two_way([(v, v + 1) for v in range(49) if v % 7 < 6] + [(v, v + 7) for v in range(42)], seed=1)
TREE = two_way([(v, v * 2 // 3) for v in range(1, 40)], seed=2)


class SlowDowns(ReadingTest):
    def check(self, roads, queries, shared=(), unit=Decimal(1), stretch=1):
        flags = ("--closed", self.write("shared.txt", " ".join(shared))) if shared else ()
        for query, answer in zip(queries, self.ask(as_lines(queries), *flags)[0], strict=True):
            terms = [*query[2:], *shared]
            truth, answer = slowed(roads, terms, unit).distance(*query[:2], terms), parse_answer(answer)
            if truth is None or answer is None:
                self.assertEqual(answer, truth, query)
            else:
                self.assertTrue(truth <= answer <= truth * stretch, (query, answer, truth))

    def test_cells_is_exact_with_slow_downs_on_lines_in_files_and_in_both(self):
        draw = random.Random(1)
        roads = RoadMap.awkward([str(v) for v in range(60)], 1, lambda draw: Decimal(draw.randrange(3000)) / 100)
        plain = roads.queries(60, seed=2)
        queries = [slow_some(query + query[2:3], draw) for query in plain]
        shared = slow_some([term for query in plain[:15] for term in query[2:] if term[0] in "rae"], draw, share=0.9)
        for flags in (), ("--compact",), ("--fold",):
            with self.subTest(flags=flags):
                self.build(roads.as_table(), *flags)
                self.check(roads, queries, unit=Decimal("0.01"))
                self.check(roads, queries + [query[:2] for query in plain], shared, Decimal("0.01"))

    def test_the_other_schemes_keep_their_guarantees(self):
        draw = random.Random(2)
        for roads, flags, stretch, options in (
            (TREE, ("tree",), 1, {"kinds": ("road",)}),
            (GRID, ("planar", "--epsilon", "0.1"), Decimal("1.1"), {"kinds": ("road", "road", "node")}),
            (GRID, ("source", "--source", "0", "--epsilon", "0.1"), Decimal("1.1"),
             {"kinds": ("road", "arc"), "most": 1, "source": "0"}),
        ):
            with self.subTest(scheme=flags[0]):
                self.build(roads.as_table(), "--scheme", *flags)
                queries = [slow_some(query, draw) for query in roads.queries(80, 3, **options)]
                self.check(roads, queries, stretch=stretch)

    def test_a_scheme_that_cannot_honour_one_says_so(self):
        self.build(GRID.as_table(), "--scheme", "nets", "--unweighted")
        answers, errors = self.ask("0 1 slow:2:road:0:1", status=1)
        self.assertEqual(answers, ["error"])
        self.assertIn("nets scheme cannot slow", errors)
        self.assertIn("nets scheme cannot slow", self.close("delay:5:road:0:1", status=1)[1])
        self.build(GRID.as_table(), "--scheme", "planar")
        self.assertIn("one direction only", self.ask("0 1 slow:2:arc:0:1", status=1)[1])
        self.build(TREE.as_table(), "--scheme", "connectivity")
        self.assertEqual(self.ask("0 1 slow:9:road:0:1")[0], ["connected"])

    def test_the_arithmetic_is_decimal_and_rounds_half_away_from_zero(self):
        self.build("1 2 1000\n2 3 1\n3 4 999999999999999999\n")
        cases = {"1 2 slow:1.0005:arc:1:2": "1001", "1 2 slow:1.00049999999999999:arc:1:2": "1000",
                 "2 3 SLOW:2.5:edge:2": "3", "2 3 delay:0.5:road:3:2": "2", "2 3 delay:0.49:road:3:2": "1",
                 "3 4 slow:1.000000000000000001:arc:3:4": "1000000000000000000",
                 "1 2 slow:2:arc:1:2 slow:3:arc:1:2 delay:5:arc:1:2": "3000",
                 "1 2 slow:2:arc:1:2 edge:1": "unreachable"}
        self.assertEqual(self.ask("\n".join(cases))[0], list(cases.values()))

    def test_a_bad_one_is_an_error_even_if_unknown_ids_are_skipped(self):
        self.build("1 2 1000\n2 3 1\n")
        for term, cause in {
            "slow:0.5:arc:1:2": "below 1", "slow:0:arc:1:2": "below 1", "slow:-2:arc:1:2": "below 1",
            "delay:-1:arc:1:2": "negative", "slow:2:2": "no slow-down", "slow:2:node:2": "no slow-down",
            "slow:arc:1:2": "no slow-down", "slow:nan:arc:1:2": "no slow-down", "slow:2:delay:1:edge:1": "no slow-down",
            "slow:1e15:arc:1:2": "too large", "slow:1e999:arc:1:2": "too large", "delay:1e30:arc:1:2": "too large",
            "delay:3e17:arc:1:2 delay:3e17:arc:2:3": "together",
        }.items():
            answers, errors = self.ask(f"1 3 {term}", "--skip-unknown", status=1)
            self.assertEqual(answers, ["error"], term)
            self.assertIn(cause, errors, term)
        self.assertEqual(self.ask("1 3 slow:2:edge:9", "--skip-unknown")[0], ["1001"])

    def test_tables_slow_by_a_term_or_by_a_column(self):
        self.build_map()
        for text, answer in {
            "closure\nslow:1.5:way:10": "214.42", "way,slow_factor\n10,1.5": "214.42",
            "way;slow_delay\n10;0,5": "143.94", "way,slow_factor\n10,": DETOUR, "way,slow_factor\n10,1": DIRECT,
            "way,slow_factor,slow_delay\n10,1.5,1": "214.42",
            "lat,lon,slow_delay\n50,8.0005,10": "152.94", "delay:10:@50,8.0005": "152.94",
        }.items():
            self.assertEqual(self.close(text)[0], [answer], text)
        self.assertEqual(self.ask("source,target,works\n1,3,slow:1.5:way:10")[0], ["214.42"])
        self.assertIn("cannot be slowed", self.close("node,slow_factor\n2,2", status=1)[1])
        answers, notes = self.close("way,delay\n10,5")
        self.assertEqual(answers, [DETOUR])
        self.assertIn("only slow_factor or slow_delay", notes)


if __name__ == "__main__":
    unittest.main()

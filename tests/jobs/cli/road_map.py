"""Graphs as the tests know them, with a textbook Dijkstra that shares nothing with the program."""

import heapq
import random
from collections import defaultdict, namedtuple
from decimal import Decimal

Arc = namedtuple("Arc", "edge tail head weight")


class RoadMap:
    def __init__(self, arcs):
        self.arcs = arcs
        self.vertices = sorted({end for arc in arcs for end in (arc.tail, arc.head)})
        self.leaving = defaultdict(list)
        for arc in arcs:
            self.leaving[arc.tail].append(arc)

    @classmethod
    def from_dimacs(cls, path):
        rows = [line.split()[1:] for line in path.read_text().splitlines() if line.startswith("a ")]
        return cls([Arc(str(edge), tail, head, int(weight)) for edge, (tail, head, weight) in enumerate(rows, 1)])

    @classmethod
    def awkward(cls, names, seed, weight=lambda draw: draw.randrange(30)):
        """A ring of one-way and two-way roads with chords, loops and parallel arcs, and an island of two vertices."""
        draw = random.Random(seed)
        ring = names[:-2]
        ends = [(names[-2], names[-1])]
        for place, tail in enumerate(ring):
            for step in (1, draw.randrange(6)):
                head = ring[(place + step) % len(ring)]
                ends += [(tail, head), (head, tail)] if draw.random() < 0.7 else [(tail, head)]
        return cls([Arc(str(edge), tail, head, weight(draw)) for edge, (tail, head) in enumerate(ends, 1)])

    def as_table(self):
        return "id,from,to,weight\n" + "".join(",".join(map(str, arc)) + "\n" for arc in self.arcs)

    def open_arcs(self, tail, closures):
        for arc in self.leaving[tail]:
            names = (arc.head, f"node:{arc.head}", f"edge:{arc.edge}", f"arc:{tail}:{arc.head}",
                     f"road:{tail}:{arc.head}", f"road:{arc.head}:{tail}")
            if not any(name in closures for name in names):
                yield arc

    def routes(self, source, closures=()):
        """The distance and the arcs of a shortest route to each vertex that can be reached."""
        found = {}
        queue = [] if source in closures or f"node:{source}" in closures else [(0, source, ())]
        while queue:
            distance, vertex, arcs = heapq.heappop(queue)
            if vertex not in found:
                found[vertex] = (distance, arcs)
                for arc in self.open_arcs(vertex, closures):
                    heapq.heappush(queue, (distance + arc.weight, arc.head, (*arcs, arc)))
        return found

    def distance(self, source, target, closures=()):
        return self.routes(source, closures).get(target, (None,))[0]

    def length(self, route, closures):
        """Fails unless each step is an open arc."""
        return sum(min(arc.weight for arc in self.open_arcs(tail, closures) if arc.head == head)
                   for tail, head in zip(route, route[1:]))

    def queries(self, count, seed, kinds=("vertex", "node", "road", "arc", "edge"), most=4, source=None):
        """Lists of words. Each closure lies on the route that the earlier ones leave."""
        draw = random.Random(seed)
        queries = []
        for _ in range(count):
            start, target, closures = source or draw.choice(self.vertices), draw.choice(self.vertices), []
            for _ in range(draw.randint(0, most)):
                if arcs := self.routes(start, closures).get(target, (None, ()))[1]:
                    edge, tail, head, _ = draw.choice(arcs)
                    closures.append({"vertex": head, "node": f"node:{head}", "road": f"road:{head}:{tail}",
                                     "arc": f"arc:{tail}:{head}", "edge": f"edge:{edge}"}[draw.choice(kinds)])
            queries.append([start, target, *closures])
        return queries


def as_lines(queries):
    return "".join(" ".join(query) + "\n" for query in queries)


def parse_answer(word):
    return None if word.strip() == "unreachable" else Decimal(word)

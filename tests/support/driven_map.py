"""A random OpenStreetMap file with driving rules, and a search over it that shares nothing with the program."""
import heapq
import math
import random

EARTH_RADIUS = 6371008.8


def metres(a, b):
    (lat1, lon1), (lat2, lon2) = (map(math.radians, point) for point in (a, b))
    h = math.sin((lat2 - lat1) / 2) ** 2 + math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2
    return 2 * EARTH_RADIUS * math.asin(math.sqrt(h))


class DrivenMap:
    """A grid of bent streets with one-ways, dead ends, turn restrictions, bollards and destination-only streets.

    nodes: id -> (lat, lon). ways: id -> (node ids, tags). arcs: (tail, head) -> centimetres, as for --weight distance.
    """

    def __init__(self, seed, side=6):
        self.random = random.Random(seed)
        self.nodes, self.ways, self.relations = {}, {}, []
        self.bans, self.onlys, self.barriers = set(), {}, set()
        self.unused_ids = self.random.sample(range(1, 100 * side * side), 30 * side * side)
        corners = {(x, y): self.add_node(50 + y / 500, 8 + x / 300) for x in range(side) for y in range(side)}
        for (x, y), corner in corners.items():
            for other in (corners.get((x + 1, y)), corners.get((x, y + 1))):
                if other and self.random.random() < 0.9:
                    self.add_street(corner, other)
        for node in self.random.sample(sorted(self.nodes), side):
            lat, lon = self.nodes[node]
            self.add_street(node, self.add_node(lat + 0.0004, lon + 0.0005))
        self.index_arcs()
        self.nodes = {node: self.nodes[node] for node in sorted(self.neighbours)}
        self.barriers = set(self.random.sample(sorted(self.nodes), side // 2))
        for _ in range(2 * side):
            self.add_restriction()

    def add_node(self, lat, lon):
        node = self.unused_ids.pop()
        self.nodes[node] = tuple(round(value + self.random.uniform(-1e-4, 1e-4), 7) for value in (lat, lon))
        return node

    def add_street(self, start, end):
        steps = self.random.randint(1, 4)
        inner = [self.add_node(*(a + (b - a) * i / steps for a, b in zip(self.nodes[start], self.nodes[end])))
                 for i in range(1, steps)]
        way = len(self.ways) + 1
        tags = {"highway": "residential", "name": f"Street {way}"}
        if self.random.random() < 0.15:
            tags["oneway"] = "yes"
        if self.random.random() < 0.08:
            tags["access"] = "destination"
        self.ways[way] = ([start, *inner, end][::self.random.choice((1, -1))], tags)

    def index_arcs(self):
        self.arcs, self.neighbours, self.way_of = {}, {}, {}
        for way, (nodes, tags) in self.ways.items():
            for u, v in zip(nodes, nodes[1:]):
                self.neighbours.setdefault(u, set()).add(v)
                self.neighbours.setdefault(v, set()).add(u)
                self.way_of[u, v] = self.way_of[v, u] = way
                self.arcs[u, v] = math.floor(100 * metres(self.nodes[u], self.nodes[v]) + 0.5)
                if "oneway" not in tags:
                    self.arcs[v, u] = self.arcs[u, v]

    def add_restriction(self):
        """From one way to another, through a node or a third way."""
        ways = [self.random.choice(sorted(self.ways))]
        legs = [self.ways[ways[0]][0]]
        for _ in range(self.random.choice((1, 1, 2))):
            options = [(way, leg) for way, (nodes, _) in self.ways.items() for leg in (nodes, nodes[::-1])
                       if way not in ways and leg[0] == legs[-1][-1] and tuple(leg[:2]) in self.arcs]
            if not options:
                return
            way, leg = self.random.choice(options)
            ways.append(way)
            legs.append(leg)
        path = tuple(legs[0][-2:] + [node for leg in legs[1:-1] for node in leg[1:]] + legs[-1][1:2])
        is_only = self.random.random() < 0.3 and path[:2] not in self.onlys
        if is_only:
            self.onlys[path[:2]] = path
        else:
            self.bans.add(path)
        via = ("node", path[1]) if len(ways) == 2 else ("way", ways[1])
        self.relations.append((ways[0], via, ways[-1], "only_straight_on" if is_only else "no_left_turn"))

    def write(self, path):
        lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
        for node, (lat, lon) in self.nodes.items():
            tag = '<tag k="barrier" v="bollard"/>' if node in self.barriers else ""
            lines.append(f'<node id="{node}" lat="{lat:.7f}" lon="{lon:.7f}">{tag}</node>')
        for way, (nodes, tags) in self.ways.items():
            lines.append(f'<way id="{way}">' + "".join(f'<nd ref="{node}"/>' for node in nodes) +
                         "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items()) + "</way>")
        for number, (start, (kind, via), end, value) in enumerate(self.relations, 1):
            lines.append(f'<relation id="{number}"><member type="way" ref="{start}" role="from"/>'
                         f'<member type="{kind}" ref="{via}" role="via"/><member type="way" ref="{end}" role="to"/>'
                         f'<tag k="type" v="restriction"/><tag k="restriction" v="{value}"/></relation>')
        with open(path, "w") as file:
            file.write("\n".join(lines + ["</osm>\n"]))

    def is_allowed(self, walk):
        """Whether the last step of a walk breaks no rule of turning."""
        if len(walk) < 3:
            return True
        if (walk[-1] != walk[-3]) if walk[-2] in self.barriers else (
                walk[-1] == walk[-3] and len(self.neighbours[walk[-2]]) == 2):
            return False
        for tail in (walk[i:] for i in range(len(walk) - 2)):
            only = self.onlys.get(tail[:2], ())
            if tail in self.bans or (len(only) >= len(tail) and only[:len(tail) - 1] == tail[:-1] and
                                     only[len(tail) - 1] != tail[-1]):
                return False
        return True

    def distances_from(self, source, closed_nodes=(), weights=None):
        """Centimetres to each node that can be reached. `weights` replaces those of some arcs; math.inf closes one."""
        memory = max(map(len, [*self.bans, *self.onlys.values(), "abc"])) - 1
        found, done = {}, set()
        queue = [] if source in closed_nodes else [(0, (source,), "first")]
        while queue:
            distance, walk, stretch = heapq.heappop(queue)
            if (walk, stretch) in done:
                continue
            done.add((walk, stretch))
            found.setdefault(walk[-1], distance)
            for head in self.neighbours[walk[-1]]:
                arc = (walk[-1], head)
                weight = (weights or {}).get(arc, self.arcs[arc]) if arc in self.arcs else math.inf
                is_public = "access" not in self.ways[self.way_of[arc]][1]
                if (weight == math.inf or head in closed_nodes or (is_public and stretch == "last") or
                        not self.is_allowed(walk + (head,))):
                    continue
                after = "public" if is_public else "first" if stretch == "first" else "last"
                heapq.heappush(queue, (distance + weight, (walk + (head,))[-memory:], after))
        return found

#!/usr/bin/env python3
"""Prints a cubic mesh with unit weights as a DIMACS graph: mesh.py SIDE > mesh.gr"""

import argparse


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("side", type=int)
    side = parser.parse_args().side
    print("p sp", side ** 3, 6 * side * side * (side - 1))
    for vertex in range(side ** 3):
        for step in 1, side, side * side:
            if vertex // step % side > 0:
                print(f"a {vertex + 1} {vertex + 1 - step} 1\na {vertex + 1 - step} {vertex + 1} 1")


if __name__ == "__main__":
    main()

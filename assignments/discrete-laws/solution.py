"""Answers to the problems for which the catalogue has no reference."""


def first_success_chances(p, k):
    chances = [p * (1 - p) ** failures for failures in range(k)]
    return [chances[-1], sum(chances)]


def mean_comparisons(probs):
    return sum(place * p for place, p in enumerate(sorted(probs, reverse=True), start=1))

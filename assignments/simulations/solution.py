"""The simulations that submissions are compared with."""

from math import floor, log
from random import random


def exponential(rate):
    return -log(random()) / rate


def queue_wait(arrival_rate, service_rate, k):
    wait = 0.0
    for _ in range(k - 1):
        # Lindley's recursion: the last customer's wait and service, less the gap between the two arrivals.
        wait = max(0.0, wait + exponential(service_rate) - exponential(arrival_rate))
    return wait


def game_winnings(target):
    pot = 0
    while pot < target:
        roll = floor(6 * random()) + 1
        if roll == 1:
            return 0
        pot += roll
    return pot


def ruin_rounds(stake, goal, p):
    rounds = 0
    while 0 < stake < goal:
        stake += 1 if random() < p else -1
        rounds += 1
    return rounds


def longest_run(n, p):
    longest = run = 0
    for _ in range(n):
        run = run + 1 if random() < p else 0
        longest = max(longest, run)
    return longest


def yearly_payout(claim_rate, mean_claim, deductible):
    total, time = 0.0, exponential(claim_rate)
    while time <= 1:
        total += max(0.0, exponential(1 / mean_claim) - deductible)
        time += exponential(claim_rate)
    return total

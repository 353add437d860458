"""Phrases shared by the messages that say why no plan exists."""

import math


def at_least(amount: float) -> str:
    """Rounded up, so that the figure shown is itself enough."""
    decimals = 2 if amount >= 1 else 5
    rounded = math.ceil(amount * 10**decimals * (1 - 1e-13)) / 10**decimals
    return f"{rounded:,.{decimals}f}".rstrip("0").rstrip(".")


def cycles(count: int) -> str:
    return f"{count:,} cycle" + "s" * (count != 1)

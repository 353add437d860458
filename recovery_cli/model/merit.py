"""How two plans are compared: first by the delays of firm orders, and then by money."""

from typing import NamedTuple

from recovery_cli.core.tolerances import NEGLIGIBLE
from recovery_cli.model.evaluator import Score


class Merit(NamedTuple):
    """Less is better in both."""

    firm_delay: float
    """The sum of the firm orders' delays, in working time."""
    loss: float

    def beats(self, other: "Merit", by: float = 0.0) -> bool:
        """With the same firm delay, it must lose more than `by` less. Below 0, a near tie wins too."""
        if abs(self.firm_delay - other.firm_delay) > NEGLIGIBLE * max(self.firm_delay, other.firm_delay):
            return self.firm_delay < other.firm_delay
        return self.loss < other.loss - by


def merit_of(scored: Score) -> Merit:
    firm = scored.instance.jobs.firm
    if not firm.any():
        return Merit(0.0, scored.loss)
    return Merit(float(scored.jobs.delay[firm & scored.jobs.late].sum()), scored.loss)

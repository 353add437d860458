"""The charts of a plan. A scene says what stands where on the `time_axis`, and a chart draws it."""

from collections.abc import Iterable

from recovery_cli.output.formats.gantt.chart import lot_chart, lot_chart_names
from recovery_cli.output.formats.gantt.shop_chart import shop_chart, shop_chart_names
from recovery_cli.output.sections.view import View


def gantt(view: View, suffix: str) -> bytes:
    return shop_chart(view, suffix) if view.evaluation.shop else lot_chart(view, suffix)


def chart_names(view: View) -> Iterable[str]:
    """The user's texts that the chart may show."""
    return shop_chart_names(view) if view.evaluation.shop else lot_chart_names(view)

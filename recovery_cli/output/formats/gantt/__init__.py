"""The Gantt chart: `scene` says what stands where on the `time_axis`, and `chart` draws it."""

from recovery_cli.output.formats.gantt.chart import chart_names, gantt

__all__ = ["chart_names", "gantt"]

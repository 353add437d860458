"""What a problem file calls the columns of a table: by their titles or, failing that, by their letters."""

from collections import Counter

from recovery_cli.core.size_limits import MAX_KEYS, MAX_VALUE_LENGTH
from recovery_cli.reading.files.sheet import cell_name
from recovery_cli.reading.schema.hints import squashed as folded
from recovery_cli.reading.tables.columns.heading import Heading


class ColumnNames:
    def __init__(self, heading: Heading) -> None:
        width = max((len(cells) for _, cells in heading.first_entries), default=0)
        self.titles = heading.titles + [""] * (width - len(heading.titles))
        """With an empty one for each further column of the first entries."""
        self._counts = Counter(map(folded, self.titles))
        self._indexes: dict[str, int] = {}
        for names in (self.titles, heading.as_written[:MAX_KEYS], map(_by_letter, range(len(self.titles)))):
            for index, name in enumerate(names):
                self._indexes.setdefault(folded(name), index)

    def index_of(self, name: str) -> int | None:
        return self._indexes.get(folded(name))

    def name_of(self, index: int) -> str:
        title = " ".join(self.titles[index].split())
        is_fit = folded(title) and self._counts[folded(title)] == 1 and len(title) <= MAX_VALUE_LENGTH
        return title if is_fit else _by_letter(index)


def _by_letter(index: int) -> str:
    return f"column {cell_name(1, index)[:-1]}"

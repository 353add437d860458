"""Arrays of records, declared as classes so that mypy checks a kernel's use of their fields.

Compiled code reads a field as an attribute. Python reads it, or a whole column, by its name in brackets.
"""

from collections.abc import Iterator
from inspect import get_annotations
from typing import (
    TYPE_CHECKING,
    Annotated,
    Any,
    ClassVar,
    Protocol,
    TypeVar,
    cast,
    get_args,
    get_origin,
    get_type_hints,
    overload,
)

import numpy as np
from numpy.typing import NDArray

_KINDS = {float: np.float64, int: np.int64, bool: np.bool_}


class Record:
    """A field is a float, int, bool or NumPy scalar, or `Annotated[array type, length]`."""

    dtype: ClassVar[np.dtype[np.void]]

    def __init_subclass__(cls) -> None:
        fields = get_annotations(cls, eval_str=True)
        cls.dtype = np.dtype([(name, *_field_type(hint)) for name, hint in fields.items()], align=True)

    if TYPE_CHECKING:

        def __getitem__(self, field: str) -> Any: ...
        def __setitem__(self, field: str, value: object) -> None: ...


Row = TypeVar("Row", bound=Record)
Arrays = TypeVar("Arrays", bound=tuple[Any, ...])


class Table(Protocol[Row]):
    """A NumPy array of such records."""

    @overload
    def __getitem__(self, index: int) -> Row: ...
    @overload
    def __getitem__(self, index: str) -> NDArray[Any]: ...
    @overload
    def __getitem__(self, index: NDArray[Any] | slice) -> "Table[Row]": ...
    @overload
    def __setitem__(self, index: int, value: Row) -> None: ...
    @overload
    def __setitem__(self, index: str, value: object) -> None: ...
    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[Row]: ...


def new_table(row: type[Row], count: int, /, **columns: object) -> Table[Row]:
    """The columns that are not given are 0."""
    table = np.zeros(count, row.dtype)
    for name, values in columns.items():
        table[name] = values
    return cast(Table[Row], table)


def empty_arrays(arrays: type[Arrays]) -> Arrays:
    """A named tuple of tables and of plain arrays with one axis, all empty: an example of its types."""
    return arrays(
        *(
            new_table(get_args(hint)[0], 0) if get_origin(hint) is Table else np.zeros(0, _element(hint))
            for hint in get_type_hints(arrays).values()
        )
    )


def _field_type(hint: Any) -> tuple[Any, ...]:
    if get_origin(hint) is Annotated:
        array, length = get_args(hint)
        return _element(array), (length,)
    return (_KINDS.get(hint, hint),)


def _element(array: object) -> Any:
    """The scalar type of an `NDArray[...]`."""
    last = get_args(array)[-1]
    return get_args(last)[0] if get_origin(last) is np.dtype else last

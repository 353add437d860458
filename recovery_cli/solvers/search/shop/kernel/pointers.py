"""Hands the state on as one pointer, through Numba's public extension interface.

As a tuple of arrays it would be copied, and its arrays counted, at every call.
"""

# Numba compares an overload's signature with its lambda's, annotations and all.
# ruff: noqa: ANN001, ANN202
# mypy: disable-error-code="misc, no-untyped-def, untyped-decorator"

import operator
from typing import Any

from numba import types
from numba.extending import intrinsic, models, overload, overload_attribute, register_model

from recovery_cli.solvers.search.shop.kernel.records import State

_INLINED = {"forceinline": True}


class _Rows(types.Type):
    def __init__(self, row: Any) -> None:
        self.row = row
        super().__init__(f"rows of {row}")


class _Tables(types.Type):
    def __init__(self, rows: Any) -> None:
        self.rows = rows
        super().__init__("tables")


@register_model(_Rows)
class _RowsModel(models.PrimitiveModel):
    def __init__(self, manager: Any, rows: _Rows) -> None:
        super().__init__(manager, rows, manager.lookup(rows.row).get_data_type().as_pointer())


@register_model(_Tables)
class _TablesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, tables: _Tables) -> None:
        super().__init__(manager, tables, manager.lookup(tables.rows).get_value_type().as_pointer())


@intrinsic
def as_pointer(_: Any, state: Any) -> Any:
    """Has the state's tables, which can then only be indexed, for as long as the calling function runs."""
    result = _Tables(types.Tuple([_Rows(table.dtype) for table in state]))

    def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
        arrays = [
            context.make_array(table)(context, builder, builder.extract_value(values[0], index))
            for index, table in enumerate(state)
        ]
        rows = context.make_tuple(builder, result.rows, [array.data for array in arrays])
        builder.store(rows, pointer := builder.alloca(rows.type))
        return pointer

    return result(state), build


def _add_table(name: str, index: int) -> None:
    @intrinsic
    def table(_: Any, tables: Any) -> Any:
        def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
            path = [context.get_constant(types.int32, each) for each in (0, index)]
            return builder.load(builder.gep(values[0], path, inbounds=True))

        return tables.rows[index](tables), build

    overload_attribute(_Tables, name, jit_options=_INLINED)(lambda tables: lambda tables: table(tables))


for _index, _name in enumerate(State._fields):
    _add_table(_name, _index)


@intrinsic
def _read(_: Any, rows: Any, index: Any) -> Any:
    def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return context.unpack_value(builder, rows.row, builder.gep(values[0], [values[1]], inbounds=True))

    return rows.row(rows, types.intp), build


@intrinsic
def _write(_: Any, rows: Any, index: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, _: Any, values: Any) -> Any:
        target = builder.gep(values[0], [values[1]], inbounds=True)
        if isinstance(rows.row, types.Record):
            # Numba would copy a record byte by byte.
            ends = [
                builder.bitcast(each, context.get_value_type(types.voidptr)) for each in (target, values[2])
            ]
            size, is_volatile = (
                context.get_constant(types.intp, rows.row.size),
                context.get_constant(types.boolean, False),
            )
            copy = builder.module.declare_intrinsic("llvm.memcpy", [each.type for each in (*ends, size)])
            builder.call(copy, [*ends, size, is_volatile])
        else:
            context.pack_value(builder, rows.row, values[2], target)
        return context.get_dummy_value()

    return types.none(rows, types.intp, rows.row), build


@overload(operator.getitem, jit_options=_INLINED)
def _get(rows, index):
    return (lambda rows, index: _read(rows, index)) if isinstance(rows, _Rows) else None


@overload(operator.setitem, jit_options=_INLINED)
def _set(rows, index, value):
    return (lambda rows, index, value: _write(rows, index, value)) if isinstance(rows, _Rows) else None

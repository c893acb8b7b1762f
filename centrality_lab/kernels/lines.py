"""Instructions on a whole cache line of floats. Importing this module imports the compiler."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

from centrality_lab.kernels.block_product import LINE_BYTES


class _Line(types.Type):
    """A cache line of floats in registers. Numba would not vectorise a sum of tuples."""

    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(f"Line({dtype})")


@register_model(_Line)
class _LineModel(models.PrimitiveModel):
    def __init__(self, manager: Any, line: _Line) -> None:
        entry = manager.lookup(line.dtype).get_value_type()
        lanes = 8 * LINE_BYTES // line.dtype.bitwidth
        super().__init__(manager, line, ir.VectorType(entry, lanes))


def _address(context: Any, builder: Any, signature: Any, arguments: Any, kind: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.gep(builder.bitcast(data, kind.as_pointer()), [arguments[1]])


@intrinsic
def load(typing: Any, array: Any, row: Any = None) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = context.get_value_type(signature.return_type)
        return builder.load(_address(context, builder, signature, arguments, kind), align=4)

    return _Line(array.dtype)(array, types.uint64), build


@intrinsic
def store(typing: Any, array: Any, row: Any, line: Any = None) -> Any:
    """A line of float64 is rounded if the array holds float32, and then fills half a line there."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = ir.VectorType(context.get_value_type(array.dtype), arguments[2].type.count)
        value = arguments[2] if array.dtype == line.dtype else builder.fptrunc(arguments[2], kind)
        builder.store(value, _address(context, builder, signature, arguments, kind), align=4)
        return context.get_dummy_value()

    return types.none(array, types.uint64, line), build


@intrinsic
def gather(typing: Any, array: Any, places: Any, row: Any = None) -> Any:
    """As float64, the entries of `array` at a row of `places`, which has a column for each lane."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        entries, indices = (
            context.make_array(kind)(context, builder, value).data
            for kind, value in zip(signature.args[:2], arguments, strict=False)
        )
        kind, long = context.get_value_type(signature.return_type), ir.IntType(64)
        line = ir.Constant(ir.VectorType(context.get_value_type(array.dtype), kind.count), None)
        first = builder.gep(indices, [builder.mul(arguments[2], long(line.type.count))])
        for lane in range(line.type.count):
            place = builder.zext(builder.load(builder.gep(first, [long(lane)])), long)
            entry = builder.load(builder.gep(entries, [place]))
            line = builder.insert_element(line, entry, ir.IntType(32)(lane))
        return line if array.dtype == types.float64 else builder.fpext(line, kind)

    return _Line(types.float64)(array, places, types.uint64), build


@intrinsic
def spread(typing: Any, value: Any = None) -> Any:
    """A line with `value` in every lane."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        line = ir.Constant(context.get_value_type(signature.return_type), None)
        for lane in range(line.type.count):
            line = builder.insert_element(line, arguments[0], ir.IntType(32)(lane))
        return line

    return _Line(value)(value), build


def _lane_by_lane(operation: str) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return getattr(builder, operation)(*arguments)

    return intrinsic(lambda typing, left, right: (left(left, right), build))


plus = _lane_by_lane("fadd")
minus = _lane_by_lane("fsub")
times = _lane_by_lane("fmul")
over = _lane_by_lane("fdiv")

"""Records for kernels, declared as annotated classes so that a type checker can read them too."""

import inspect
from typing import Annotated, Any, ClassVar, Protocol, Self, TypeVar, cast, get_args

import numpy as np

Int8 = Annotated[int, np.int8]
Int16 = Annotated[int, np.int16]
UInt8 = Annotated[int, np.uint8]
UInt16 = Annotated[int, np.uint16]
Int32 = Annotated[int, np.int32]
UInt32 = Annotated[int, np.uint32]
Key = Annotated[np.uint64, np.uint64]

Row_co = TypeVar("Row_co", covariant=True)


class Table(Protocol[Row_co]):
    """A numpy array of records. In Python, `table["field"]` is a column."""

    def __getitem__(self, index: Any) -> Row_co: ...
    def __setitem__(self, index: Any, row: Any) -> None: ...
    def __len__(self) -> int: ...


def column(table: Any, field: str) -> Any:
    """One field of every row of a Table, as a view that can be written to."""
    return table[field]


class Record:
    """The annotations of a subclass become a numpy record type, in which all fields start at 0."""

    dtype: ClassVar[np.dtype[Any]]
    _as_field: ClassVar[np.dtype[Any]]

    def __init_subclass__(cls) -> None:
        fields = [(name, _dtype(kind)) for name, kind in inspect.get_annotations(cls).items()]
        cls._as_field = np.dtype(fields, align=True)
        # np.record gives Python attribute access, but loses the alignment that nesting needs.
        cls.dtype = np.dtype((np.record, cls._as_field))

    @classmethod
    def new(cls, **fields: Any) -> Self:
        """One record, which kernels can change in place."""
        record = np.zeros(1, cls.dtype)[0]
        for name, value in fields.items():
            record[name] = value
        return cast(Self, record)

    @classmethod
    def table(cls, *shape: int) -> Table[Self]:
        return cast(Table[Self], np.zeros(shape, cls.dtype))


def _dtype(annotation: Any) -> Any:
    if get_args(annotation):
        return get_args(annotation)[1]
    return annotation._as_field if issubclass(annotation, Record) else annotation

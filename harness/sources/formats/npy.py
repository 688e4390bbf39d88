"""NumPy's ``.npy`` files. They are never unpickled."""

import io
import warnings
from dataclasses import replace

import numpy as np

from harness.errors import InputError
from harness.problem.instance import Instance, check_shape
from harness.sources.formats.base import File, Format, damaged
from harness.sources.objects import as_instance


def _read(file: File) -> Instance:
    stream, npy = io.BytesIO(file.data), np.lib.format
    try:
        with warnings.catch_warnings(action="ignore"):
            first = npy.read_magic(stream) == (1, 0)
            header = npy.read_array_header_1_0 if first else npy.read_array_header_2_0
            shape, fortran, dtype = header(stream)
    except Exception as error:  # the header is Python text, and parsing it raises many kinds
        raise damaged("a .npy file", error) from None
    if dtype.hasobject:
        raise InputError("the array holds pickled objects, which are never loaded; save numbers")
    if dtype.kind not in "biufc":
        raise InputError(f"the array holds {dtype}, not numbers")
    if len(shape) != 2:
        raise InputError(f"a matrix has 2 dimensions, but the array has {len(shape)}")
    check_shape(*shape)
    cells = memoryview(file.data)[stream.tell() :]
    if len(cells) != shape[0] * shape[1] * dtype.itemsize:
        raise InputError(
            f"the header declares {shape[0]} × {shape[1]} of {dtype}, but {len(cells)} bytes follow"
        )
    array = np.frombuffer(cells, dtype).reshape(shape, order="F" if fortran else "C")
    return replace(as_instance(array), source=f"NumPy array of {dtype}")


def _write(instance: Instance) -> bytes:
    np.save(stream := io.BytesIO(), instance.matrix)
    return stream.getvalue()


NPY = Format(_read, _write, (".npy",), magic=b"\x93NUMPY")

"""Parquet files."""

import io
from typing import Any

from bhgof.reading.formats import records
from bhgof.reading.formats.content import Content, check_unpacked, refusing_damage
from bhgof.reading.grid import check_size
from bhgof.reading.options import ReadOptions


def recognises(data: bytes) -> bool:
    # A line of text may start with the same letters.
    return data.startswith(b"PAR1") and (data.endswith(b"PAR1") or data[4:5] == b"\x15")


def content(data: bytes, options: ReadOptions) -> Content:
    import pyarrow.parquet as pq
    from pyarrow.types import is_dictionary

    with refusing_damage("Parquet file"):
        meta = pq.read_metadata(io.BytesIO(data))
        check_size(meta.num_rows, meta.num_columns)
        chunks = [
            meta.row_group(group).column(column)
            for group in range(meta.num_row_groups)
            for column in range(meta.num_columns)
        ]
        check_unpacked(sum(chunk.total_uncompressed_size for chunk in chunks), "Parquet file")
        # Lists and structures are not counts, and may hold any number of values. A text that
        # repeats stays one text.
        flat = [f.name for f in meta.schema.to_arrow_schema() if not f.type.num_fields]
        fixed = (meta.schema.column(j).length for j in range(meta.num_columns))
        check_unpacked(meta.num_rows * sum(max(size, 0) for size in fixed), "Parquet file")
        table = pq.ParquetFile(io.BytesIO(data), read_dictionary=flat).read(flat)
        frame = table.to_pandas()
        # Only what was saved as a categorical has an order of its own.
        for field in meta.schema.to_arrow_schema():
            column: Any = frame.get(field.name)
            if hasattr(column, "cat") and not is_dictionary(field.type):
                frame[field.name] = column.cat.reorder_categories(sorted(column.cat.categories))
        if any(frame.index.names):
            frame = frame.reset_index(allow_duplicates=True)
        return Content.of(records.grid(frame.items()))

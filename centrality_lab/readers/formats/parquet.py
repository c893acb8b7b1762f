"""Parquet tables, through pyarrow."""

import io

import pandas as pd

from centrality_lab.errors import import_extra
from centrality_lab.readers.containers import check_unpacked
from centrality_lab.readers.formats.binary import refusing_faults
from centrality_lab.readers.reader import GraphFile


def is_parquet(file: GraphFile) -> bool:
    return file.data.startswith(b"PAR1") and b"\0" in file.data[:256]  # PAR1 is also a gene.


def read_parquet(file: GraphFile) -> pd.DataFrame:
    parquet = import_extra("pyarrow.parquet", "formats", "Reading Parquet")
    with refusing_faults("Parquet"):
        table = parquet.ParquetFile(io.BytesIO(file.data))
        about = table.metadata
        stored = sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups))
        # Runs of equal values take no room in the file, but eight bytes a cell in memory.
        check_unpacked(max(stored, 8 * about.num_rows * about.num_columns), len(file.data))
        return table.read(use_threads=False).to_pandas(use_threads=False)

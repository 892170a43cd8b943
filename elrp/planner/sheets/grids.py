"""Getting the grids out of a workbook, a folder of CSV files, or pandas tables."""

import io
import warnings
import zipfile
from collections.abc import Mapping
from typing import Any

from elrp.errors import InputError
from elrp.files.disk import MOST_BYTES, OLD_EXCEL
from elrp.planner.sheets import ods, words, xls, xlsx
from elrp.planner.sheets.csv_files import from_folder
from elrp.planner.sheets.grid import Grid, fill

__all__ = ["Grid", "from_folder", "from_frames", "from_workbook"]

MOST_INFLATION = 200  # honest sheets pack down to a twentieth or so


def from_workbook(content: bytes) -> list[Grid]:
    """Every sheet of an .xlsx, .ods or .xls file."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which we do not read
            if content.startswith(OLD_EXCEL):
                return xls.read(content)
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                size = sum(part.file_size for part in archive.infolist())
                limit = min(MOST_BYTES, max(20_000_000, MOST_INFLATION * len(content)))
                if size > limit:
                    megabytes = f"{size // 10**6:,} MB, over its limit of {limit // 10**6}"
                    raise InputError(f"it unpacks to {megabytes}")
                is_open_document = "content.xml" in archive.namelist()
                return ods.read(archive) if is_open_document else xlsx.read(archive, content)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged file can fail anywhere in zipfile, XML or a library
        kinds = "damaged, has a password, or is not an .xlsx, .xls or .ods workbook"
        raise InputError(f"this is {kinds} ({error!s:.100})") from None


def from_frames(frames: Mapping[str, Any]) -> list[Grid]:
    """Tables by sheet name. Ids may be a column or the index, and `settings` may be a dict."""
    import pandas as pd

    if not isinstance(frames, Mapping):
        raise InputError("the tables must be a dict, by sheet name")
    grids = []
    for name, frame in frames.items():
        if words.SHEETS.get(words.plain(name)) == "settings" and isinstance(frame, Mapping):
            frame = pd.DataFrame(list(frame.items()), columns=["key", "value"])
        if not isinstance(frame, pd.DataFrame):
            raise InputError(f"{name} must be a pandas DataFrame, not {type(frame).__name__}")
        has_ids = any(words.COLUMNS.get(words.plain(column)) == "id" for column in frame.columns)
        is_count = frame.index.dtype.kind == "i" and not any(frame.index.names)
        if not has_ids and (not is_count or set(frame.index) == set(frame.columns)):
            names = [name or "id" for name in frame.index.names]
            frame = frame.reset_index(names=names, allow_duplicates=True)
        head = [None if str(label).startswith("Unnamed: ") else label for label in frame.columns]
        body = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
        grids.append(fill(Grid(str(name)), [head, *body]))
    return grids

"""Reading users' files and writing ours. It lives in the lowest package so that every package can use it."""

from .backups import BackupWarning, counting_backups
from .conversion import convert
from .errors import (
    LONGEST_NAME,
    InputError,
    canonical,
    check_at_least,
    check_choice,
    errors_at,
    missing_extra,
    one,
    os_reason,
    suggest,
)
from .file_names import file_stems
from .foreign import HEAD_BYTES, refuse_foreign_file
from .inputs import check_not_inputs, holds_an_input, is_input, note_input, protecting_inputs, unprotected
from .json_file import Json, parse_json, read_json
from .lines import read_lines
from .marks import is_ours
from .text import decoded, encoding_of, read_bytes, read_text
from .toml_file import read_toml, respelt
from .typed import XML_COMMENTS, with_numeric_version
from .writing import (
    Files,
    blaming,
    discard,
    json_bytes,
    move_into_place,
    remove_parts,
    write_atomically,
    write_files,
    writing_atomically,
)

"""Reading users' files and writing ours. It lives in the lowest package so that every package can use it."""

from substructures._files.conversion import convert
from substructures._files.errors import InputError, canonical, suggest
from substructures._files.json_file import parse_json, read_json
from substructures._files.lines import read_lines
from substructures._files.text import read_text
from substructures._files.toml_file import read_toml
from substructures._files.writing import write_atomically, writing_atomically

__all__ = [
    "InputError",
    "canonical",
    "convert",
    "parse_json",
    "read_json",
    "read_lines",
    "read_text",
    "read_toml",
    "suggest",
    "write_atomically",
    "writing_atomically",
]

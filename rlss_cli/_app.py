"""The subcommands, and the exit codes that they share."""

import atexit
import gc
import io
import os
import sys
from collections.abc import Sequence

from cyclopts import App, CycloptsError, Group, MissingArgumentError, Parameter, UnusedCliTokensError

from rlss_cli._console import BAD_INPUT, INTERRUPTED, SOME_FAILED, say, saying_warnings

# At Python's default of 700, a tenth of a short command's time goes into scanning the modules that it imports.
_OBJECTS_BETWEEN_COLLECTIONS = 100_000
# A command's module is imported only when the command runs.
_GROUPS = {
    "Make rooms and houses": {
        "studio": "Draw, furnish, edit and print your own home, in the browser.",
        "houses": "Generate whole houses, from one to a large data set.",
        "furnish": "Furnish your own rooms, flat, scan or plan file, or refurnish houses.",
        "generate": "Furnish sampled rooms, solve instances of Fit, or build levels of blocks.",
        "vary": "Write variants of a house, with other clutter, states or colours.",
    },
    "See, export and check them": {
        "render": "Draw the plans of houses, or levels, alone or as a contact sheet.",
        "convert": "Convert houses to house JSON, scene files, glTF, MuJoCo or a 3D viewer.",
        "photograph": "Render labelled pictures of houses, from one to a large data set.",
        "validate": "Check the format and the geometry of houses.",
    },
    "Reinforcement learning": {
        "train": "Train an agent.",
        "evaluate": "Measure agents and existing houses side by side.",
        "watch": "Watch an agent's episodes in a window.",
        "play": "Furnish rooms yourself, in a window.",
    },
    "Learn from your own examples": {
        "graph": "Extract a room's relation graph as a brief.",
        "calibrate": "Fit a rule book's threshold to rooms that people furnished.",
        "fit-critic": "Learn from furnished rooms what the goal's term likeness should reward.",
        "fit-grammar": "Learn a scene grammar from furnished rooms or houses.",
        "fit-planit": "Learn PlanIT's networks from furnished rooms or houses.",
        "fit-roominoes": "Learn from whole homes which rooms to stitch together.",
    },
}
_COMMANDS = [name for commands in _GROUPS.values() for name in commands]


def _version() -> str:
    from importlib.metadata import version

    return version("rlss")


def _build() -> App:
    app = App(
        name="rlss",
        help="Furnish rooms and homes, in 2D and 3D. Exit codes: 0 all done, 1 some failed, 2 bad input.",
        version=_version,
        default_parameter=Parameter(negative=()),
        result_action="return_value",
        help_format="markdown",
    )
    for place, (title, commands) in enumerate(_GROUPS.items()):
        group = Group(title, sort_key=place)
        for name, summary in commands.items():
            function = f"rlss_cli._{'learning' if name.startswith('fit-') else name}:{name.replace('-', '_')}"
            app.command(function, name=name, help=summary, group=group, sort_key=_COMMANDS.index(name))
    app["--help"].group = app["--version"].group = Group("Help", sort_key=len(_GROUPS))
    return app


def _imports_the_library(arguments: list[str]) -> bool:
    """Help is twice as fast without the library. Only `train` needs it, because its flags are `TrainConfig`."""
    if not arguments or arguments[0] not in _COMMANDS:
        return False
    return arguments[0] == "train" or arguments[1:] not in (["--help"], ["-h"])


def _explained(error: CycloptsError, arguments: list[str]) -> str:
    command = f"rlss {arguments[0]}" if arguments and arguments[0] in _COMMANDS else "rlss"
    if isinstance(error, UnusedCliTokensError) and error.unused_tokens:
        problem = f"{error.unused_tokens[0]!r} needs a flag before it, such as --room or --agent."
        problem += " Join the names in a list with commas." * bool({"--require", "--exclude"} & set(arguments))
    elif isinstance(error, MissingArgumentError) and error.argument and error.argument.name == "--out":
        problem = "Say where to write with --out."
    else:
        problem = str(error)
    return f"{problem} See `{command} --help`."


def _run(arguments: list[str]) -> int:
    app = _build()
    if _imports_the_library(arguments):
        try:
            from rlss_env._shadowing import check_not_shadowed

            check_not_shadowed("agents")
        except ImportError as error:
            say(f"error: {error}")
            return BAD_INPUT
    try:
        with saying_warnings() as skipped:
            code = app(arguments, exit_on_error=False, print_error=False) or 0
        return BAD_INPUT if skipped and code != INTERRUPTED else code
    except CycloptsError as error:
        say(f"error: {_explained(error, arguments)}")
        return BAD_INPUT
    except ValueError as error:
        from substructures import InputError

        if not isinstance(error, InputError):
            raise
        say(f"error: {error}")
        return BAD_INPUT


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the `rlss` command.

    Args:
        arguments: The command line without `rlss`, such as `["validate", "out"]`. The default is the process's own.

    Returns:
        The exit code: 0 if all was done, 1 if some of it failed, 2 for bad input and 130 after Ctrl-C.
    """
    if arguments is None:
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        atexit.register(gc.freeze)  # The last collection would only delay the exit.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        code = _run(list(sys.argv[1:] if arguments is None else arguments))
        sys.stdout.flush()
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # Otherwise Python would flush the closed pipe again as it exits, and print an error.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return SOME_FAILED
    except OSError as error:
        say(f"error: {error.filename or 'output'}: {error.strerror or error}.")
        return BAD_INPUT
    return code

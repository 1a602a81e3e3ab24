"""`rlss validate`"""

from pathlib import Path

from rlss_cli._console import BAD_INPUT, DONE, SOME_FAILED, counted, report, say


def validate(houses: list[Path], /, *, format_only: bool = False) -> int:
    """Check house JSON: the format that AI2-THOR needs, and the hard constraints.

    Args:
        houses: House files, or folders of them.
        format_only: Leave out the hard constraints, which other generators' houses were not made to meet.
    """
    import rlss_env
    from rlss_env._formats.house_reader import house_files
    from substructures._files import InputError, read_json

    files = [file for path in houses for file in house_files(path)]
    faulty: dict[str, set[Path]] = {"format": set(), "geometry": set()}
    unreadable = 0
    for file in files:
        try:
            findings = rlss_env.validate(read_json(file))
        except InputError as error:
            say(f"error: {error}")
            unreadable += 1
            continue
        for finding in findings:
            if finding.kind == "format" or not format_only:
                report(f"{file}: {finding.path}: {finding.kind} {finding.severity}: {finding.message}")
                if finding.severity == "error":
                    faulty[finding.kind].add(file)
    invalid = len(faulty["format"] | faulty["geometry"])
    causes = [f"{len(found)} with {kind} errors" for kind, found in faulty.items() if found]
    causes += [f"{unreadable} unreadable"] if unreadable else []
    report(
        ", ".join([f"{len(files) - invalid - unreadable:,} of {counted(len(files), 'house')} valid", *causes])
        + "."
    )
    return BAD_INPUT if unreadable else SOME_FAILED if invalid else DONE

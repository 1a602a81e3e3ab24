from .briefs import make_brief as make_brief, merged as merged, read_brief as read_brief, write_brief as write_brief
from .export import (
    Scene as Scene,
    each_storey as each_storey,
    exported as exported,
    file_content as file_content,
    house_of_room as house_of_room,
    save_json as save_json,
    storey_stem as storey_stem,
    to_json as to_json,
)
from .furnished import examples_in as examples_in, furnished_rooms as furnished_rooms, listed as listed
from .houses import (
    check_rooms as check_rooms,
    edited as edited,
    from_json as from_json,
    open_house as open_house,
    read_house as read_house,
    to_house as to_house,
    unplaced_in as unplaced_in,
    validate as validate,
    warning_of_notes as warning_of_notes,
    with_pieces as with_pieces,
)
from .mjcf.running import HouseState as HouseState, tune_mujoco as tune_mujoco
from .plans.homes import PlanOptions as PlanOptions, drawn_homes as drawn_homes, home_of as home_of
from .plans.names import type_named as type_named
from .plans.reach import rooms_out_of_reach as rooms_out_of_reach
from .plans.reading import is_plan_file as is_plan_file
from .plans.sweethome3d.library import read_libraries as read_libraries
from .reporting import (
    notes_on_errors as notes_on_errors,
    notes_on_export as notes_on_export,
    notes_on_source as notes_on_source,
)
from .rooms.reading import (
    DrawnRoom as DrawnRoom,
    read_drawn_rooms as read_drawn_rooms,
    read_outlines as read_outlines,
    read_separate_rooms as read_separate_rooms,
)
from .scene.reading import source_in_scene as source_in_scene
from .skipping import SkippedRoom as SkippedRoom, readable_ones as readable_ones, skip as skip
from .sources import (
    StoredHouse as StoredHouse,
    bare_name as bare_name,
    holds_a_plan as holds_a_plan,
    holds_houses as holds_houses,
    house_files as house_files,
    is_stream as is_stream,
    read_houses as read_houses,
    readable as readable,
    stored_houses as stored_houses,
)
from .table import (
    WRITERS as WRITERS,
    Format as Format,
    OpenHouse as OpenHouse,
    format_of as format_of,
    writer_of as writer_of,
)
from .thor.old_schema import is_old as is_old, upgrade as upgrade
from .thor.reach import unreachable_rooms as unreachable_rooms

from .converting import convert_files as convert_files
from .graphs import extract_briefs as extract_briefs
from .guarding import guarded as guarded
from .homes import (
    checked_house as checked_house,
    draw_house as draw_house,
    load_house as load_house,
    save_house as save_house,
)
from .mending import nearest_legal as nearest_legal
from .photographs.folders import all_views as all_views
from .photographs.job import photograph_files as photograph_files
from .photographs.taking import photograph as photograph
from .pools import check_pool as check_pool, in_order as in_order, open_pool as open_pool, shard_of as shard_of
from .printing import Units as Units, print_comparisons as print_comparisons
from .progress import (
    JOB_FILE as JOB_FILE,
    PROGRESS_VERSION as PROGRESS_VERSION,
    Progress as Progress,
    check_claim as check_claim,
    claim_folder as claim_folder,
    read_progress as read_progress,
    write_progress as write_progress,
)
from .rendering import render_files as render_files
from .report import (
    HouseError as HouseError,
    JobReport as JobReport,
    OnProgress as OnProgress,
    counted as counted,
    notify as notify,
    pass_on as pass_on,
)
from .rule_books import (
    calibrate as calibrate,
    catalog_choice as catalog_choice,
    checked_types as checked_types,
    choose_rule_book as choose_rule_book,
    or_newest as or_newest,
)
from .saving import (
    Output as Output,
    check_destination as check_destination,
    check_stems as check_stems,
    house_saver as house_saver,
    output_for as output_for,
    plan_png as plan_png,
    save_3d as save_3d,
    stems_of as stems_of,
    write_with_picture as write_with_picture,
)
from .validating import findings_in as findings_in, validate_files as validate_files
from .varying import vary_files as vary_files

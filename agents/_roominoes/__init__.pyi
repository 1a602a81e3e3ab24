from .agent import Borrower as Borrower
from .library import Library as Library, read_library as read_library
from .stitching.file import FORMAT as FORMAT, SHIPPED as SHIPPED, Header as Header
from .stitching.graphs import (
    RoomGraph as RoomGraph,
    graph_of as graph_of,
    graphs_in as graphs_in,
    homes_in as homes_in,
    plan_with as plan_with,
)
from .stitching.layout import check_solver as check_solver
from .stitching.network import Retriever as Retriever, read_retriever as read_retriever
from .stitching.search import Stitcher as Stitcher
from .stitching.training import fit as fit

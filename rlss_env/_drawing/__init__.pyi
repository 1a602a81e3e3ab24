from .canvas import Canvas as Canvas
from .colours import (
    ACCENT as ACCENT,
    GOOD as GOOD,
    INK as INK,
    MUTED as MUTED,
    PAPER as PAPER,
    Colour as Colour,
    mix as mix,
)
from .episode import draw_frame as draw_frame
from .graph import draw_graph as draw_graph
from .images import png_bytes as png_bytes, save_gif as save_gif, save_png as save_png
from .panel import (
    HEIGHT as HEIGHT,
    WIDTH as WIDTH,
    Gauge as Gauge,
    paint_heading as paint_heading,
    paint_panel as paint_panel,
    paint_result as paint_result,
)
from .paper.comparing import comparison as comparison
from .paper.pdf import pdf_bytes as pdf_bytes
from .paper.sheets import sheets_of as sheets_of
from .plan import (
    check_size as check_size,
    draw_as_read as draw_as_read,
    draw_heat_map as draw_heat_map,
    draw_plan as draw_plan,
    paint_plan as paint_plan,
)
from .playing import play as play
from .sheet import MAX_TILES as MAX_TILES, draw_sheet as draw_sheet
from .surface import View as View
from .svg import svg_bytes as svg_bytes
from .vectors import Vectors as Vectors
from .web import plan_svg as plan_svg
from .window import Window as Window, watch as watch

"""The graphics item for each kind of series."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPolygonF

from sadispatch_gui.charts.spec import Series, colour_of
from sadispatch_gui.model.loss_formula import Floats

MOST_COLOURED_BARS = 200
MOST_AREA_POINTS = 600


class Shapes(pg.GraphicsObject):  # type: ignore[misc]
    """Filled polygons. pyqtgraph's own fills take seconds on a year of hours."""

    def __init__(self) -> None:
        super().__init__()
        self._colour = QColor()
        self._data = np.zeros((3, 0))

    def set_area(self, x: Floats, base: Floats, top: Floats, colour: QColor) -> None:
        self._colour, self._data = colour, np.array([x, base, top])
        self.update()

    def viewRangeChanged(self) -> None:
        self.prepareGeometryChange()

    def boundingRect(self) -> QRectF:
        return QRectF(self.viewRect() or QRectF())

    def paint(self, painter: QPainter, *_: Any) -> None:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(self._colour)
        view = self.boundingRect()
        first, last = np.searchsorted(self._data[0], [view.left(), view.right()])
        shown = self._data[:, max(0, first - 1) : last + 1]
        if (stride := shown.shape[1] // MOST_AREA_POINTS) > 1:
            whole = shown.shape[1] // stride * stride
            means = shown[:, :whole].reshape(3, -1, stride).mean(axis=2)
            shown = np.hstack([shown[:, :1], means, shown[:, -1:]])
        edges = np.flatnonzero(np.diff(np.r_[False, np.isfinite(shown[2]), False]))
        for start, end in edges.reshape(-1, 2):
            painter.drawPolygon(_outline(*shown[:, start:end]))


def _outline(x: Floats, base: Floats, top: Floats) -> QPolygonF:
    polygon: QPolygonF = pg.functions.create_qpolygonf(2 * len(x))
    corners = pg.functions.ndarray_from_qpolygonf(polygon)
    corners[:, 0], corners[:, 1] = np.r_[x, x[::-1]], np.r_[top, base[::-1]]
    return polygon


def series_colour(series: Series, dark: bool) -> QColor:
    colour = QColor(colour_of(series.colour, dark))
    if series.colour == "faint" and series.kind in ("area", "bars"):
        colour.setAlphaF(0.35)
    elif series.colour == "ink" and series.kind == "bars":  # drawn over other bars
        colour.setAlphaF(0.6)
    return colour


def new_item(series: Series) -> Any:
    if series.kind == "bars":
        return pg.BarGraphItem(x=[0], height=[0], width=1, pen=pg.mkPen(None))
    if series.kind == "points":
        return pg.ScatterPlotItem(size=7 if len(series.x) < 50 else 4, pen=None, useCache=False)
    return Shapes() if series.kind == "area" else pg.PlotCurveItem()


def update_item(item: Any, series: Series, y: Floats, dark: bool, live: bool, ratio: float) -> None:
    """`y` is in the plot's own coordinates, and `ratio` is the device's pixels to one of ours."""
    colour = series_colour(series, dark)
    base = np.zeros(len(y)) if series.base is None else series.base
    if series.kind == "area":
        item.set_area(series.x, base, y, colour)
    elif series.kind == "bars":
        own = series.colour == "each" and len(y) <= MOST_COLOURED_BARS
        brushes = [QColor(colour_of(int(i))) for i in series.x] if own else None
        shape = {"x": series.x, "y0": base, "height": np.nan_to_num(y - base)}
        item.setOpts(**shape, width=series.width, brush=colour, brushes=brushes)
    elif series.kind == "points":
        item.setData(x=series.x[np.isfinite(y)], y=y[np.isfinite(y)], brush=colour)
    else:
        # Thick or antialiased lines draw many times slower, so they wait for the run to end.
        plain = live or len(y) > 4000
        style = Qt.PenStyle.DashLine if series.kind == "dashed" else Qt.PenStyle.SolidLine
        pen = pg.mkPen(colour, width=1 if plain else 1.6 * ratio, style=style)
        item.setData(series.x, y, pen=pen, connect="finite", antialias=not plain)

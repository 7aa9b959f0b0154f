"""The layout of `halfmoon plot`."""

import numpy as np
import pytest
from matplotlib.figure import Figure

from halfmoon import load
from halfmoon._plot import plot
from halfmoon._view import View
from tool_support import DISK


@pytest.mark.parametrize(("top", "log_radius"), [(0.1, False), (1.2, False), (1.2, True)])
def test_colour_bars_are_as_high_as_their_panels(check, tmp_path, monkeypatch, top, log_radius):
    figures, save = [], Figure.savefig

    def spy(figure, *args, **options):
        save(figure, *args, **options)
        figures.append(figure)

    monkeypatch.setattr(Figure, "savefig", spy)
    settings = {"X1-grid": "1 0.4 16 l+ 100", "X2-grid": f"1 {top} 16 u {np.pi - top}"}
    out = check.run(folder=DISK, settings=settings, flags=["-maxsteps", 0])
    plot(View(load(out.folder)), [], tmp_path / "plot.png", log_radius=log_radius)
    (figure,) = figures
    figure.draw_without_rendering()
    panels = [axes for axes in figure.axes if axes.get_xlabel()]
    assert len(panels) == 3
    for axes in panels:
        panel, bar = axes.bbox, axes.collections[0].colorbar.ax.bbox
        assert (bar.y0, bar.y1) == pytest.approx((panel.y0, panel.y1), abs=1)
        assert not any(bar.overlaps(other.bbox) for other in panels)
